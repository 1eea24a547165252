import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { openSync, readFileSync } from 'node:fs'
import { inLab, tool, type Machine } from '../layout.ts'
import { until } from '../shell.ts'

const multiarch = `${process.arch === 'arm64' ? 'aarch64' : 'x86_64'}-linux-gnu`

/** Lets the unpacked programs find the libraries that were unpacked with them. */
const libraries = {
  LD_LIBRARY_PATH: `${tool('bookworm/usr/lib', multiarch)}:${tool('bookworm/lib', multiarch)}`,
  XTABLES_LIBDIR: tool('bookworm/usr/lib', multiarch, 'xtables'),
}

export const logFile = (daemon: string): string => inLab('logs', `${daemon}.log`)

/** `ip netns exec` would lose the cgroup mounts, which the engines need. */
export const onMachine = ({ name }: Machine): string[] => ['nsenter', `--net=/run/netns/${name}`]

interface Daemon {
  readonly name: string
  readonly command: readonly string[]
  readonly env?: NodeJS.ProcessEnv
  readonly ready: () => Promise<unknown>
}

export type StopDaemon = () => Promise<void>

/** Starts a program that runs until it or the lab is stopped, and waits until it answers. */
export async function startDaemon({ name, command, env, ready }: Daemon): Promise<StopDaemon> {
  const log = openSync(logFile(name), 'a')
  const [program = '', ...args] = command
  const daemon = spawn(program, args, {
    env: { ...process.env, ...libraries, ...env },
    stdio: ['ignore', log, log],
    detached: true,
  })
  const ended = once(daemon, 'exit')
  daemon.unref()
  await until(name, () => ready().then(() => true)).catch((cause: unknown) => {
    const tail = readFileSync(logFile(name), 'utf8').slice(-3000)
    throw new Error(`${name} did not start. Its log ends:\n${tail}`, { cause })
  })
  return async () => {
    daemon.ref()
    daemon.kill('SIGKILL')
    await ended
  }
}
