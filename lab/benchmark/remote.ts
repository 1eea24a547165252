import { mkdir } from 'node:fs/promises'
import { onMachine, startDaemon } from '../boot/daemon.ts'
import { unwireMachine, wireMachine } from '../boot/network.ts'
import { accepts } from '../boot/servers.ts'
import { tool, type Machine } from '../layout.ts'

export interface Remote {
  readonly folder: string
  readonly url: string
  readonly link: string
  stop(): Promise<void>
}

const machine: Machine = { name: 'dvc-remote', address: '10.77.0.29', docker: '26' }

/** An HTTP remote for dvc, on a link of its own so that its bytes can be counted. */
export async function startRemote(folder: string): Promise<Remote> {
  await mkdir(folder)
  await wireMachine(machine)
  const server = [tool('python/bin/python'), '-m', 'http.server', '--directory', folder, '80']
  const stop = await startDaemon({
    name: machine.name,
    command: [...onMachine(machine), ...server],
    ready: () => accepts(machine.address, 80),
  })
  const url = `http://${machine.address}`
  return { folder, url, link: machine.name, stop: () => stop().then(() => unwireMachine(machine)) }
}
