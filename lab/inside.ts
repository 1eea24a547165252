// The first thing to run in the lab's namespaces: boots the lab once, then runs the command.
import { existsSync } from 'node:fs'
import { mkdir, writeFile } from 'node:fs/promises'
import { formSwarm, publishBaseImage, startEngine } from './boot/engines.ts'
import { mountPrivateFiles } from './boot/files.ts'
import { wireNetwork } from './boot/network.ts'
import { startRegistry, startS3, startSshd } from './boot/servers.ts'
import { makeCredentials } from './credentials.ts'
import { labEnvironment } from './environment.ts'
import { inLab, machines, manager, workers } from './layout.ts'
import { foreground } from './shell.ts'
import { trainExample } from './team.ts'

async function boot(): Promise<void> {
  console.error('Starting the lab')
  await mountPrivateFiles()
  await mkdir(inLab('home'))
  await Promise.all([wireNetwork(), makeCredentials()])
  await Promise.all([
    startRegistry(),
    startS3(),
    startSshd(),
    ...machines.map((each) => startEngine(each)),
  ])
  await Promise.all([formSwarm(manager, workers), publishBaseImage(), trainExample()])
  await writeFile(inLab('ready'), '')
}

process.env = labEnvironment()
if (!existsSync(inLab('ready'))) await boot()
process.exit(await foreground(process.argv.slice(2)))
