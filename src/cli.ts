#!/usr/bin/env node
import { CommanderError } from 'commander'
import { homedir, tmpdir } from 'node:os'
import { join } from 'node:path'
import manifest from '../package.json' with { type: 'json' }
import { commands } from './commands/index.ts'
import { summarize } from './commands/summary.ts'
import type { Summary } from './report/text.ts'
import { exitStatusOf, messageOf } from './runtime/errors.ts'
import type { Runtime } from './runtime/runtime.ts'
import { inSession } from './runtime/session.ts'
import { publicResults, type Results } from './settings/outputs.ts'
import { readSettings } from './settings/settings.ts'
import { parseArguments, type Invocation } from './terminal/arguments.ts'
import { createTerminalHost } from './terminal/host.ts'
import { init } from './terminal/init/init.ts'
import { readInitSettings } from './terminal/init/settings.ts'
import { describeSetUp } from './terminal/init/text.ts'
import { createTerminalLog } from './terminal/log.ts'
import { showSummary } from './terminal/tables.ts'

const args = process.argv.slice(2)
// Not left to the parser, so that a script gets its object for a mistyped flag too.
const wantsJson = args.includes('--json')
const log = createTerminalLog(process.stderr, process.env)
const results: Results = {}

function withRuntime<T>(work: (runtime: Runtime) => Promise<T>): Promise<T> {
  const toolsDir = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'dvc-swarm-deploy')
  return inSession({ log, tempDir: tmpdir(), toolsDir }, (runtime) => {
    runtime.signal.addEventListener('abort', () => log.notice('Stopping, and cleaning up.'))
    return work(runtime)
  })
}

function print(json: object, summary?: Summary): void {
  if (wantsJson) console.log(JSON.stringify(json, null, 2))
  else if (summary) console.log(showSummary(summary, process.stdout, process.env))
}

async function main({ command, valueOf, output }: Invocation): Promise<void> {
  if (command === 'init') {
    const settings = readInitSettings(valueOf, log)
    const setUp = await withRuntime((runtime) => init(runtime, settings, output))
    print(setUp, describeSetUp(setUp))
    return
  }
  const settings = { ...readSettings(command, valueOf, log), mayUseOwnSsh: true }
  try {
    await withRuntime((runtime) => {
      const host = createTerminalHost(runtime, settings)
      return commands[command].run({ runtime, settings, host, results })
    })
    print(publicResults(results), summarize(command, results))
  } catch (error) {
    // A plan that fails a check or a gate says which in its report.
    fail(error, command === 'plan' && results.changes ? results.report : undefined)
  }
}

function fail(error: unknown, summary?: Summary): void {
  results.result ??= 'failed'
  process.exitCode = exitStatusOf(error)
  const message = log.redact(messageOf(error))
  if (error instanceof Error) log.debug(error.stack ?? '')
  print({ ...publicResults(results), error: message }, summary)
  log.error(message)
}

// A reader that leaves early, as `head` does, must not end a rollout halfway.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined)

try {
  // Key by key, so that the bundle holds no more of package.json than these.
  const about = {
    name: manifest.name,
    version: manifest.version,
    description: manifest.description,
  }
  await main(parseArguments(about, args, process.env))
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2
  else fail(error)
}
