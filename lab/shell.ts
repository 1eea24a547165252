import { execFile, spawn, type SpawnOptions } from 'node:child_process'
import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'

export interface ShellOptions {
  readonly cwd?: string
  readonly env?: NodeJS.ProcessEnv
  readonly input?: string
}

/** Runs a program to its end and returns its trimmed output. A failure carries all it printed. */
export function sh(command: readonly string[], options: ShellOptions = {}): Promise<string> {
  const [program = '', ...args] = command
  const env = { ...process.env, ...options.env }
  return new Promise((resolve, reject) => {
    const limits = { maxBuffer: 2 ** 28, timeout: 20 * 60_000 }
    const child = execFile(program, args, { cwd: options.cwd, env, ...limits }, (error, out) => {
      if (error) reject(new Error(`${error.message}\n${out}`))
      else resolve(out.trim())
    })
    child.stdin?.on('error', () => undefined).end(options.input)
  })
}

/** Runs a program on this terminal and returns its exit status. */
export async function foreground(
  command: readonly string[],
  options: SpawnOptions = {},
): Promise<number> {
  const [program = '', ...args] = command
  const child = spawn(program, args, { stdio: 'inherit', ...options })
  const [code] = (await once(child, 'exit')) as [number | null]
  return code ?? 130
}

/** Polls until `check` gives something truthy, and returns that. An error counts as "not yet". */
export async function until<T>(
  what: string,
  check: () => T | Promise<T>,
  seconds = 90,
): Promise<NonNullable<T>> {
  const deadline = Date.now() + seconds * 1000
  let cause: unknown
  while (Date.now() < deadline) {
    try {
      const value = await check()
      if (value) return value
    } catch (error) {
      cause = error
    }
    await sleep(100)
  }
  throw new Error(`Gave up waiting for ${what} after ${seconds} s`, { cause })
}
