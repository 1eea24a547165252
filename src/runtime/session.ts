import { setMaxListeners } from 'node:events'
import { mkdtempSync } from 'node:fs'
import { rm } from 'node:fs/promises'
import { join } from 'node:path'
import { Failure, messageOf } from './errors.ts'
import type { Log } from './log.ts'
import type { Runtime } from './runtime.ts'

/** The tunnel's sockets live in the scratch folder, and a socket's path holds about 100 bytes. */
const longestTempDir = 50

interface SessionOptions {
  readonly log: Log
  readonly tempDir: string
  readonly toolsDir: string
}

/** Gives `work` a runtime that signals cancel, and removes its scratch folder afterwards. */
export async function inSession<T>(
  { log, tempDir, toolsDir }: SessionOptions,
  work: (runtime: Runtime) => Promise<T>,
): Promise<T> {
  const parent = Buffer.byteLength(tempDir) > longestTempDir ? '/tmp' : tempDir
  const scratch = mkdtempSync(join(parent, 'dvc-swarm-deploy-'))
  const cancellation = new AbortController()
  // Each request and program listens while it runs, and beyond ten Node 20 warns of a leak.
  setMaxListeners(0, cancellation.signal)
  const cancel = (signal: string) =>
    cancellation.abort(new Failure(`The run was cancelled by ${signal}.`))
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP']
  for (const signal of signals) process.on(signal, cancel)

  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(INPUT|DVC_SWARM)_/.test(name)),
  )
  try {
    return await work({ log, signal: cancellation.signal, env, scratch, toolsDir })
  } finally {
    await rm(scratch, { recursive: true, force: true, maxRetries: 3 }).catch((error: unknown) =>
      log.warn(`Could not remove ${scratch}: ${messageOf(error)}. Remove it by hand.`),
    )
    for (const signal of signals) process.off(signal, cancel)
  }
}
