#!/usr/bin/env node
// What a Tekton step runs: `<job> [<result>=<file>...]`, with the settings in its environment.
import { homedir, tmpdir } from 'node:os'
import { join } from 'node:path'
import { summarize } from './commands/summary.ts'
import { layOut } from './report/text.ts'
import { exitStatusOf, messageOf } from './runtime/errors.ts'
import { inSession } from './runtime/session.ts'
import type { Results } from './settings/outputs.ts'
import { readSettings } from './settings/settings.ts'
import { withGitLogin } from './tekton/git-login.ts'
import { findJob } from './tekton/jobs.ts'
import { readPod } from './tekton/pod.ts'
import { publishResults, type StepResults } from './tekton/results.ts'
import { enterWorkspaces, settingsSource } from './tekton/workspaces.ts'
import { createTerminalHost } from './terminal/host.ts'
import { createTerminalLog } from './terminal/log.ts'

const log = createTerminalLog(process.stderr, process.env)
const pod = readPod(process.argv.slice(2), process.env)
const results: Results = {}
const stepResults: StepResults = {}

async function work(): Promise<void> {
  const { command, run } = findJob(pod)
  await enterWorkspaces(pod)
  const settings = readSettings(command, await settingsSource(pod, log), log)
  const toolsDir = join(homedir(), '.cache/dvc-swarm-deploy')
  await inSession({ log, tempDir: tmpdir(), toolsDir }, async (session) => {
    const runtime = await withGitLogin(session, pod.workspaces['git-credentials'])
    const host = {
      ...createTerminalHost(runtime, settings),
      actor: pod.input('task-run'),
      noteImageMade: () => void (stepResults.madeImage = true),
    }
    await run({ runtime, settings, host, results, pod, stepResults })
  })
  log.info(layOut(summarize(command, results)))
}

function fail(error: unknown): void {
  results.result ??= 'failed'
  process.exitCode ??= exitStatusOf(error)
  if (error instanceof Error) log.debug(error.stack ?? '')
  log.error(messageOf(error))
}

await work().catch(fail)
await publishResults(pod, results, stepResults).catch(fail)
