import { realpathSync } from 'node:fs'
import { rm } from 'node:fs/promises'
import { join } from 'node:path'
import { groupBy, sum, unique } from '../../runtime/collections.ts'
import { UsageError } from '../../runtime/errors.ts'
import { formatDuration, plural } from '../../runtime/format.ts'
import { pause } from '../../runtime/pause.ts'
import { minutes, tryRun } from '../../runtime/process.ts'
import { scratchFolder, type Runtime } from '../../runtime/runtime.ts'
import { serializeManifest } from '../content/manifest.ts'
import { expectedFiles, type Wanted } from '../content/plan.ts'
import type { ObjectStore } from '../content/store.ts'
import { manifestOf, surveyWorkspace } from '../content/survey.ts'
import { isDirectory, type Output } from '../pointers/output.ts'
import { watchArrivals } from './arrivals.ts'
import { findRemote, loadConfig, type ConfigSettings, type Remote } from './config.ts'
import { explainShortfall, isWorthRetrying } from './diagnosis.ts'
import type { Ini } from './ini.ts'
import { extrasFor, findDvc, installDvc, missingExtra, quietDvc } from './program.ts'
import type { DvcProgram } from './program.ts'
import { importScheme, scratchPath, writeScratchProject } from './scratch-project.ts'
import { secretsInPointer } from './secrets.ts'

export interface DownloadOptions extends ConfigSettings {
  readonly root: string
  readonly store: ObjectStore
  readonly dvcVersion: string | undefined
}

const retryDelays = [1000, 4000]

/** Has the real dvc bring objects into the store, until `absent` finds none. */
export async function download(
  runtime: Runtime,
  options: DownloadOptions,
  absent: () => readonly Wanted[],
): Promise<void> {
  for (const project of groupBy(absent(), ({ output }) => output.project).keys()) {
    const config = await loadConfig(runtime, options.root, project, options)
    const absentHere = () => absent().filter(({ output }) => output.project === project)
    await downloadProject(runtime, options, config, absentHere)
  }
}

async function downloadProject(
  runtime: Runtime,
  options: DownloadOptions,
  config: Ini,
  findAbsent: () => readonly Wanted[],
): Promise<void> {
  const { log } = runtime
  let outputs = outputsOf(findAbsent())
  for (const { record, importedFrom } of outputs) {
    const trees = importedFrom ? [record, importedFrom.dependency] : [record]
    for (const secret of trees.flatMap((tree) => secretsInPointer(tree))) log.mask(secret)
  }
  const remotes = remotesOf(outputs, config)
  let extras = extrasFor([
    ...remotes.map(({ scheme }) => scheme),
    ...outputs.flatMap((output) => importScheme(output) ?? []),
  ])
  let dvc = await findDvc(runtime, options.dvcVersion, extras)

  const delays = [...retryDelays]
  while (outputs.length > 0) {
    const from = remotes.map(({ name, scheme }) => `the remote "${name}" (${scheme})`).join(', ')
    const what = plural(outputs.length, 'output')
    log.info(`Downloading ${what} from ${from || 'their source'} with dvc ${dvc.version}`)
    const output = await pullInScratch(runtime, dvc, options, config, outputs)
    const absent = findAbsent()
    if (absent.length === 0) return
    outputs = outputsOf(absent)

    const extra = missingExtra(output)
    if (extra && !dvc.extras?.includes(extra)) {
      log.info(`This dvc has no support for ${extra}`)
      extras = extrasFor([...extras, extra])
      dvc = await installDvc(runtime, options.dvcVersion, extras)
      continue
    }
    const delay = delays.shift()
    const shortfall = { absent, remotes, output }
    if (delay === undefined || !isWorthRetrying(shortfall)) throw explainShortfall(shortfall)
    log.info(`Some data did not arrive. Trying again in ${formatDuration(delay)}`)
    await pause(runtime, delay)
  }
}

function outputsOf(objects: readonly Wanted[]): Output[] {
  return unique(objects.map(({ output }) => output))
}

function remotesOf(outputs: readonly Output[], config: Ini): Remote[] {
  const remotes = new Map<string, Remote>()
  for (const output of outputs.filter((each) => !importScheme(each))) {
    const name = output.remote ?? config.get('core')?.get('remote')
    if (!name) {
      throw new UsageError(
        `${output.path} has to be downloaded, but the project has no default DVC remote. ` +
          'Add one with "dvc remote add --default", or set dvc-remote or dvc-config.',
      )
    }
    remotes.set(name, findRemote(config, name, output.remote ? output.pointer : 'core.remote'))
  }
  return [...remotes.values()]
}

/** Gives what dvc printed. Its exit status is of no use: the store tells what arrived. */
async function pullInScratch(
  runtime: Runtime,
  dvc: DvcProgram,
  { root, store }: DownloadOptions,
  config: Ini,
  outputs: readonly Output[],
): Promise<string> {
  const folder = await scratchFolder(runtime, 'dvc')
  try {
    await writeScratchProject(folder, { root, config, cache: store.folder, outputs })
    const transfer = {
      label: 'Downloading',
      totalBytes: sum(outputs.map(({ size }) => size ?? 0)),
      doneBytes: watchArrivals(store.folder),
    }
    // An import clones its source into the temporary folder, and must never ask for a password.
    const env = {
      ...quietDvc,
      DVC_SITE_CACHE_DIR: join(folder, '.dvc/site'),
      TMPDIR: join(folder, '.dvc'),
      GIT_TERMINAL_PROMPT: '0',
    }
    const { output } = await runtime.log.progress(transfer, () =>
      tryRun(runtime, [...dvc.command, 'pull'], { cwd: folder, env, timeout: minutes(6 * 60) }),
    )
    runtime.log.debug(output())
    await storeImports(runtime, folder, store, outputs)
    return output()
  } finally {
    await rm(folder, { recursive: true, force: true })
  }
}

/** dvc files a version-aware import under its URL, not its hash. We take it from the checkout. */
async function storeImports(
  runtime: Runtime,
  folder: string,
  store: ObjectStore,
  outputs: readonly Output[],
): Promise<void> {
  const imports = outputs
    .filter((output) => ![undefined, 'git'].includes(importScheme(output)))
    .map((output) => ({ ...output, path: scratchPath(output) }))
  const workspace = { root: folder, isIgnored: () => false }
  for (const survey of await surveyWorkspace(runtime, workspace, imports)) {
    const { output, files } = survey
    if (isDirectory(output) && survey.isFolder && !store.has(output)) {
      store.write(output, serializeManifest(manifestOf(survey)))
    }
    for (const [member, hash] of expectedFiles(output, store) ?? []) {
      const file = files.get(member)
      if (file) store.add({ ...output, hash }, realpathSync(join(folder, file.path)))
    }
  }
}
