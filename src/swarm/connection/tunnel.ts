import { spawn } from 'node:child_process'
import { existsSync } from 'node:fs'
import { open, readFile, rm, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { codeOf, Failure } from '../../runtime/errors.ts'
import { pause } from '../../runtime/pause.ts'
import { ProgramMissing } from '../../runtime/process.ts'
import { scratchFolder, type Runtime } from '../../runtime/runtime.ts'
import { describeAddress } from './address.ts'
import type { Connection } from './connection.ts'
import { explainSshFailure, tunnelArgs, tunnelFiles } from './ssh.ts'

export interface Tunnel {
  /** A private local socket that leads to the manager's Docker engine. */
  readonly socket: string
  /** What ssh has complained of so far. */
  complaints(): Promise<string>
  close(): Promise<void>
}

const openingTimeout = 60_000

export async function openTunnel(runtime: Runtime, connection: Connection): Promise<Tunnel> {
  const folder = await scratchFolder(runtime, 'tunnel')
  const file = (name: keyof typeof tunnelFiles) => join(folder, tunnelFiles[name])
  await writeFile(file('knownHosts'), connection.knownHosts)
  if (connection.key) await writeFile(file('key'), connection.key, { mode: 0o600 })

  const log = await open(file('log'), 'w')
  // Detached, so that Ctrl-C leaves the tunnel up for as long as it takes to start a restore.
  const ssh = spawn('ssh', tunnelArgs(connection), {
    cwd: folder,
    env: runtime.env,
    stdio: ['ignore', 'ignore', log.fd],
    detached: true,
  })
  const ended = new Promise<unknown>((resolve) => ssh.on('exit', resolve).on('error', resolve))
  await log.close()

  const tunnel: Tunnel = {
    socket: file('socket'),
    complaints: () => readFile(file('log'), 'utf8'),
    async close() {
      ssh.kill()
      await ended
    },
  }
  try {
    // ssh makes the socket once it has checked the host and logged in.
    const deadline = Date.now() + openingTimeout
    while (!existsSync(tunnel.socket)) {
      if (ssh.exitCode !== null || ssh.signalCode !== null) {
        if (codeOf(await ended) === 'ENOENT') throw new ProgramMissing('ssh')
        throw explainSshFailure(connection.address, await tunnel.complaints())
      }
      if (Date.now() > deadline) {
        const where = describeAddress(connection.address)
        throw new Failure(`The login to ${where} did not finish. Check the manager's sshd.`)
      }
      await pause(runtime, 20)
    }
    return tunnel
  } catch (error) {
    await tunnel.close()
    throw error
  } finally {
    await rm(file('key'), { force: true })
  }
}
