// Runs the bundled action the way GitHub's runner does: by what action.yml says, with inputs in the
// environment, the event in a file, and results in files and workflow commands.
import { spawn, type ChildProcess } from 'node:child_process'
import { once } from 'node:events'
import { cp, mkdir, readFile, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { parse } from 'yaml'
import { inLab, repositoryRoot } from '../layout.ts'
import { claimNumber } from '../names.ts'
import { repositoryName, type Event } from './events.ts'
import type { GitHub } from './server.ts'

export interface Step {
  readonly github: GitHub
  readonly event: Event
  /** The runner's own folder. The checkout is `workspace` in it. */
  readonly folder: string
  readonly inputs: Readonly<Record<string, string>>
  readonly env: NodeJS.ProcessEnv
  /** Sees each piece of the log as it comes, and may act on the process that wrote it. */
  readonly onOutput?: (text: string, action: ChildProcess) => void
  readonly beforePost?: () => Promise<void>
}

export interface StepResult {
  readonly status: number | null
  /** All that the action and its post step printed, unmasked. */
  readonly log: string
  readonly outputs: Readonly<Record<string, string>>
  readonly errors: readonly string[]
  readonly warnings: readonly string[]
  readonly summary: string
}

interface Metadata {
  readonly inputs: Record<string, { default?: string }>
  readonly outputs: Record<string, unknown>
  readonly runs: { using: string; main: string; post: string }
}

const commandFiles = ['OUTPUT', 'STATE', 'STEP_SUMMARY']

let installed: Promise<string> | undefined

/** A copy, because in the repository node_modules would hide what the bundle lacks. */
export async function installAction(): Promise<string> {
  const folder = inLab('actions', String(claimNumber('action')))
  for (const name of ['action.yml', 'dist']) {
    await cp(join(repositoryRoot, name), join(folder, name), { recursive: true })
  }
  return folder
}

export async function runAction(step: Step): Promise<StepResult> {
  const action = await (installed ??= installAction())
  const metadata = parse(await readFile(join(action, 'action.yml'), 'utf8')) as Metadata
  if (metadata.runs.using !== `node${parseInt(process.versions.node)}`) {
    throw new Error(`The action needs ${metadata.runs.using}, and this is Node ${process.version}`)
  }
  const env = { ...(await jobEnvironment(step)), ...inputVariables(step, metadata), ...step.env }
  const read = (name: string) => readFile(join(step.folder, name), 'utf8')

  const main = await runScript(step, join(action, metadata.runs.main), env)
  await step.beforePost?.()
  const state = prefixed('STATE_', parseCommandFile(await read('STATE')))
  const post = await runScript(step, join(action, metadata.runs.post), { ...env, ...state })
  if (post.status !== 0) throw new Error(`The post step failed:\n${post.log}`)

  const outputs = parseCommandFile(await read('OUTPUT'))
  const undeclared = Object.keys(outputs).filter((name) => !(name in metadata.outputs))
  if (undeclared.length > 0) throw new Error(`action.yml lacks the outputs ${undeclared.join()}`)
  const log = main.log + post.log
  return {
    status: main.status,
    log,
    outputs,
    errors: annotations(log, 'error'),
    warnings: annotations(log, 'warning'),
    summary: await read('STEP_SUMMARY'),
  }
}

async function jobEnvironment({ github, event, folder }: Step): Promise<NodeJS.ProcessEnv> {
  for (const name of ['temp', 'home', 'tools']) await mkdir(join(folder, name), { recursive: true })
  for (const name of commandFiles) await writeFile(join(folder, name), '')
  await writeFile(join(folder, 'event.json'), JSON.stringify(event.payload))
  return {
    CI: 'true',
    NODE_COMPILE_CACHE: inLab('compile-cache'),
    HOME: join(folder, 'home'),
    RUNNER_TEMP: join(folder, 'temp'),
    RUNNER_TOOL_CACHE: join(folder, 'tools'),
    ...prefixed('GITHUB_', {
      ACTIONS: 'true',
      WORKSPACE: join(folder, 'workspace'),
      REPOSITORY: repositoryName,
      SERVER_URL: 'http://github.localhost',
      API_URL: `${github.url}/api`,
      ACTOR: 'octocat',
      RUN_ID: '42',
      EVENT_NAME: event.name,
      EVENT_PATH: join(folder, 'event.json'),
      REF: event.ref,
      SHA: event.sha,
      ...Object.fromEntries(commandFiles.map((name) => [name, join(folder, name)])),
    }),
    ...prefixed('ACTIONS_', {
      RUNTIME_TOKEN: github.runtimeToken,
      CACHE_URL: `${github.url}/`,
      RESULTS_URL: `${github.url}/`,
      CACHE_SERVICE_V2: 'true',
    }),
  }
}

function inputVariables({ inputs, github }: Step, metadata: Metadata): NodeJS.ProcessEnv {
  const unknown = Object.keys(inputs).filter((name) => !(name in metadata.inputs))
  if (unknown.length > 0) throw new Error(`action.yml lacks the inputs ${unknown.join()}`)
  return Object.fromEntries(
    Object.entries(metadata.inputs).map(([name, input]) => [
      `INPUT_${name.toUpperCase()}`,
      inputs[name] ?? input.default?.replace('${{ github.token }}', github.token) ?? '',
    ]),
  )
}

async function runScript(step: Step, script: string, env: NodeJS.ProcessEnv) {
  const child = spawn(process.execPath, [script], {
    cwd: join(step.folder, 'workspace'),
    env,
    stdio: ['ignore', 'pipe', 'pipe'],
  })
  let log = ''
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text: string) => {
      log += text
      step.onOutput?.(text, child)
    })
  }
  const [status] = (await once(child, 'close')) as [number | null]
  return { status, log }
}

function prefixed(prefix: string, values: Record<string, string>): Record<string, string> {
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [prefix + name, value]))
}

function parseCommandFile(text: string): Record<string, string> {
  const entries = text.matchAll(/^(.+?)<<(.+)\n([^]*?)\n\2$/gm)
  return Object.fromEntries([...entries].map(([, name = '', , value = '']) => [name, value]))
}

function annotations(log: string, kind: 'error' | 'warning'): string[] {
  const obeyed = log.replace(/^::stop-commands::(.+)\n[^]*?^::\1::$/gm, '')
  return [...obeyed.matchAll(new RegExp(`^\\s*::${kind}(?: .*?)?::(.*)$`, 'gm'))].map(
    ([, message = '']) => message.replace(/%(0A|0D|25)/g, decodeURIComponent),
  )
}
