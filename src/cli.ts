#!/usr/bin/env node
import { CommanderError } from 'commander'
import { homedir, tmpdir } from 'node:os'
import { join } from 'node:path'
import { commands } from './commands/index.ts'
import { summarize } from './commands/summary.ts'
import { exitStatusOf, messageOf } from './runtime/errors.ts'
import { inSession } from './runtime/session.ts'
import { publicResults, type Results } from './settings/outputs.ts'
import { readSettings } from './settings/settings.ts'
import { parseArguments, type Invocation } from './terminal/arguments.ts'
import { createTerminalHost } from './terminal/host.ts'
import { createTerminalLog, printable } from './terminal/log.ts'

async function main({ command, json, valueOf }: Invocation): Promise<void> {
  const log = createTerminalLog(process.stderr, process.env)
  const toolsDir = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'dvc-swarm-deploy')
  const results: Results = {}
  let failure: string | undefined
  try {
    const settings = { ...readSettings(command, valueOf, log), mayUseOwnSsh: true }
    await inSession({ log, tempDir: tmpdir(), toolsDir }, (runtime) =>
      commands[command].run({
        runtime,
        settings,
        host: createTerminalHost(runtime, settings),
        results,
      }),
    )
  } catch (error) {
    results.result ??= 'failed'
    process.exitCode = exitStatusOf(error)
    failure = log.redact(messageOf(error))
    if (error instanceof Error) log.debug(error.stack ?? '')
    log.error(failure)
  }
  if (json) console.log(JSON.stringify({ ...publicResults(results), error: failure }, null, 2))
  else if (!failure || (command === 'plan' && results.changes))
    console.log(printable(summarize(command, results)))
}

// A reader that leaves early, as `head` does, must not end a rollout halfway.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined)

try {
  await main(parseArguments(process.argv.slice(2), process.env))
} catch (error) {
  if (!(error instanceof CommanderError)) throw error
  process.exitCode = error.exitCode === 0 ? 0 : 2
}
