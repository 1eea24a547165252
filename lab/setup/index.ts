import { existsSync } from 'node:fs'
import { sh } from '../shell.ts'
import { makeBaseImageFiles } from './base-image.ts'
import { installMachinePackages, unpackDebianPackages } from './debian.ts'
import { downloadDvcWheels, installPython } from './python.ts'
import { step } from './step.ts'

/** Why the lab cannot run on this machine, or undefined when it can. */
export async function labObstacle(): Promise<string | undefined> {
  if (process.platform !== 'linux') return 'the lab needs Linux'
  if (process.getuid?.() !== 0) return 'the lab needs root'
  if (!existsSync('/usr/bin/apt-get')) return "the lab is made of Debian's packages, and needs apt"
  return sh(['unshare', '--net', '--mount', '--pid', '--fork', 'true']).then(
    () => undefined,
    () => 'the lab needs to create namespaces, which this machine or container forbids',
  )
}

export async function setUpLab(): Promise<void> {
  await installMachinePackages()
  await Promise.all([
    installPython().then(downloadDvcWheels),
    unpackDebianPackages().then(makeBaseImageFiles).then(installAzurite),
  ])
}

function installAzurite(): Promise<void> {
  const spec = 'azurite@3.37.0'
  return step('azurite', spec, (folder) =>
    sh(['npm', 'install', '--ignore-scripts', '--prefix', folder, spec]),
  )
}
