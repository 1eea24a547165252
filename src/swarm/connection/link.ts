import { spawn } from 'node:child_process'
import { rm, symlink } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { Duplex } from 'node:stream'
import { scratchFolder, type Runtime } from '../../runtime/runtime.ts'
import { describeAddress } from './address.ts'
import type { Connection } from './connection.ts'
import { tunnelFiles } from './ssh.ts'
import { openTunnel } from './tunnel.ts'

/** A way to the Docker engine of a manager. */
export interface Link {
  /** A private local socket that leads to the engine. It keeps its path when the link reconnects. */
  readonly socket: string
  /** One round of the hosts, after a request got no answer. It throws if no manager is in reach. */
  reconnect(): Promise<void>
  /** A TCP connection made from the manager's side, or from here when there is no SSH. */
  dial(hostname: string, port: number): Promise<Duplex>
  close(): Promise<void>
}

export async function openLink(runtime: Runtime, connection: Connection): Promise<Link> {
  const socket = join(await scratchFolder(runtime, 'link'), 'docker.sock')
  let tunnel = await openTunnel(runtime, connection)
  await symlink(tunnel.socket, socket)
  runtime.log.info(`Connected to ${describeAddress(connection.address)}`)

  let round: Promise<void> | undefined
  async function reopen(): Promise<void> {
    await tunnel.close()
    tunnel = await openTunnel({ ...runtime, signal: new AbortController().signal }, connection)
    await rm(socket)
    await symlink(tunnel.socket, socket)
  }
  return {
    socket,
    reconnect: () => (round ??= reopen().finally(() => (round = undefined))),
    dial(hostname, port) {
      const target = `[${hostname}]:${port}`
      const args = ['-F', '/dev/null', '-S', tunnelFiles.control, '-W', target, 'tunnel']
      const ssh = spawn('ssh', args, { cwd: dirname(tunnel.socket), env: runtime.env })
      return Promise.resolve(Duplex.from({ readable: ssh.stdout, writable: ssh.stdin }))
    },
    close: () => tunnel.close(),
  }
}
