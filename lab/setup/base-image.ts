import { cp, mkdir, readFile, rm, symlink, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { exampleDir, tool } from '../layout.ts'
import { sh } from '../shell.ts'
import { step } from './step.ts'

const npmVersion = '11.19.1'

/**
 * The file system of a stand-in for the public Node image: busybox, Node and npm. Its npm cache
 * holds the example's packages, so the example's own `npm ci` works without a network.
 */
export async function makeBaseImageFiles(): Promise<void> {
  const lock = await readFile(join(exampleDir, 'package-lock.json'), 'utf8')
  await step('base-image', [process.version, npmVersion, lock], async (root) => {
    for (const folder of ['bin', 'etc', 'tmp', 'home/node', 'usr/bin', 'usr/local/bin']) {
      await mkdir(join(root, folder), { recursive: true })
    }
    await sh(['chmod', '1777', join(root, 'tmp')])
    await writeFile(
      join(root, 'etc/passwd'),
      'root:x:0:0::/root:/bin/sh\nnode:x:1000:1000::/home/node:/bin/sh\n',
    )
    await writeFile(join(root, 'etc/group'), 'root:x:0:\nnode:x:1000:\n')
    await addBusybox(root)
    await addNode(root)
    await addNpm(root)
  })
}

export async function addBusybox(root: string): Promise<void> {
  const busybox = tool('bookworm/bin/busybox')
  await cp(busybox, join(root, 'bin/busybox'))
  for (const applet of (await sh([busybox, '--list'])).split('\n')) {
    if (applet !== 'busybox') await symlink('busybox', join(root, 'bin', applet))
  }
  await symlink('/bin/busybox', join(root, 'usr/bin/env'))
}

async function addNode(root: string): Promise<void> {
  await cp(process.execPath, join(root, 'usr/local/bin/node'))
  await addLibrariesOf([process.execPath], root)
}

export async function addLibrariesOf(programs: readonly string[], root: string): Promise<void> {
  for (const library of new Set((await sh(['ldd', ...programs])).match(/(?<=\s)\/\S+(?= \()/g))) {
    await mkdir(join(root, dirname(library)), { recursive: true })
    await cp(library, join(root, library), { dereference: true })
  }
}

async function addNpm(root: string): Promise<void> {
  await sh(['npm', 'install', '--global', '--prefix', join(root, 'usr/local'), `npm@${npmVersion}`])

  const project = join(root, 'tmp/project')
  for (const file of ['package.json', 'package-lock.json']) {
    await cp(join(exampleDir, file), join(project, file))
  }
  const cache = join(root, 'root/.npm')
  await sh(['npm', 'ci', '--omit=dev', '--ignore-scripts', '--cache', cache], { cwd: project })
  await rm(project, { recursive: true })

  // The cache is keyed by registry.
  const registry = await sh(['npm', 'config', 'get', 'registry'])
  await writeFile(join(root, 'root/.npmrc'), `offline=true\nregistry=${registry}\n`)
}
