import { readFile } from 'node:fs/promises'
import { availableParallelism, cpus } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { repositoryRoot } from '../layout.ts'
import { sh, type ShellOptions } from '../shell.ts'

export const product = [process.execPath, join(repositoryRoot, 'dist/cli/index.js')]

export const hardware = `${availableParallelism()} cores of ${cpus()[0]?.model ?? ''}, Node ${process.version}`

const rounds = 3

/** The median seconds of a command. `before` runs ahead of each round, and is not timed. */
export async function timed(
  command: readonly string[],
  options: ShellOptions,
  before?: () => void,
): Promise<number> {
  const seconds: number[] = []
  for (let round = 0; round < rounds; round++) {
    before?.()
    const start = performance.now()
    await sh(command, options)
    seconds.push((performance.now() - start) / 1000)
  }
  return seconds.sort((a, b) => a - b)[rounds >> 1] ?? NaN
}

/** The peak resident memory of the product's own process, threads included, in megabytes. */
export async function peakMemory(
  args: readonly string[],
  cwd: string,
  env: NodeJS.ProcessEnv = {},
): Promise<number> {
  const file = join(cwd, '.git/peak-memory')
  const probe = pathToFileURL(join(import.meta.dirname, 'memory-probe.js')).href
  const [node = '', ...entry] = product
  await sh([node, '--import', probe, ...entry, ...args], {
    cwd,
    env: { ...env, PEAK_MEMORY_FILE: file },
  })
  return (Number(await readFile(file, 'utf8')) * 1024) / 1e6
}
