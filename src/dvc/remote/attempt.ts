import { existsSync, readFileSync, realpathSync } from 'node:fs'
import { rm } from 'node:fs/promises'
import { join } from 'node:path'
import { sum } from '../../runtime/collections.ts'
import { minutes, tryRun } from '../../runtime/process.ts'
import { scratchFolder, type Runtime } from '../../runtime/runtime.ts'
import { serializeManifest } from '../content/manifest.ts'
import { expectedFiles } from '../content/plan.ts'
import { objectKey } from '../content/store.ts'
import { manifestOf, surveyWorkspace } from '../content/survey.ts'
import { isDirectory } from '../pointers/output.ts'
import { watchArrivals } from './arrivals.ts'
import { remoteOf } from './config.ts'
import { quietDvc, type DvcProgram } from './program.ts'
import { importScheme, scratchPath, writeScratchProject } from './scratch-project.ts'
import type { ScratchProject } from './scratch-project.ts'

type RunDvc = (...args: string[]) => Promise<string>

/** Each one costs a start of dvc, and a few are enough to explain a failure. */
const mostListingsFetched = 3

/** One `dvc pull`. Gives what dvc printed: its exit status is of no use, the store tells what came. */
export async function attemptPull(
  runtime: Runtime,
  program: DvcProgram,
  project: ScratchProject,
): Promise<string> {
  const folder = await scratchFolder(runtime, 'dvc')
  // An import clones its source into the temporary folder, and must never ask for a password.
  const env = {
    ...quietDvc,
    DVC_SITE_CACHE_DIR: join(folder, '.dvc/site'),
    TMPDIR: join(folder, '.dvc'),
    GIT_TERMINAL_PROMPT: '0',
  }
  const dvc: RunDvc = async (...args) => {
    const options = { cwd: folder, env, timeout: minutes(6 * 60) }
    const { output } = await tryRun(runtime, [...program.command, ...args], options)
    runtime.log.debug(output())
    return output()
  }
  try {
    await writeScratchProject(folder, project)
    const transfer = {
      label: 'Downloading',
      totalBytes: sum(project.outputs.map(({ size }) => size ?? 0)),
      doneBytes: watchArrivals(project.store.folder),
    }
    const output = await runtime.log.progress(transfer, () => dvc('pull'))
    await storeImports(runtime, folder, project)
    if (/failed to transfer|is corrupted/.test(output)) await storeListings(dvc, folder, project)
    return output
  } finally {
    await rm(folder, { recursive: true, force: true })
  }
}

/** dvc keeps no listing that is corrupt or lacks a file. Only with it can we say what is wrong. */
async function storeListings(dvc: RunDvc, folder: string, project: ScratchProject): Promise<void> {
  const { outputs, store, config } = project
  const unlisted = outputs.filter((each) => !importScheme(each) && !expectedFiles(each, store))
  for (const output of unlisted.slice(0, mostListingsFetched)) {
    const file = join(folder, '.dvc', output.hash)
    await dvc('get-url', `remote://${remoteOf(config, output).name}/${objectKey(output)}`, file)
    if (existsSync(file)) store.write(output, readFileSync(file))
  }
}

/** dvc files a version-aware import under its URL, not its hash. We take it from the checkout. */
async function storeImports(
  runtime: Runtime,
  folder: string,
  { outputs, store }: ScratchProject,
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
      if (file?.hashes.length) store.add({ ...output, hash }, realpathSync(join(folder, file.path)))
    }
  }
}
