import { groupBy } from '../../runtime/collections.ts'
import { Failure, messageOf } from '../../runtime/errors.ts'
import { lastLines } from '../../runtime/format.ts'
import { joinPath } from '../../runtime/paths.ts'
import { minutes } from '../../runtime/process.ts'
import { scratchFolder, type Runtime } from '../../runtime/runtime.ts'
import { objectsOf } from '../content/plan.ts'
import { objectKey, ObjectStore } from '../content/store.ts'
import { asDict, field, listField } from '../documents/tree.ts'
import { isDirectory, type Output } from '../pointers/output.ts'
import { loadConfig, remoteOf, remoteSections } from './config.ts'
import { hidesErrors, withoutBoilerplate } from './diagnosis.ts'
import { refuseAbsentFolder, type DownloadOptions } from './download.ts'
import { extrasFor, findDvc, installDvc, missingExtra, type DvcProgram } from './program.ts'
import { inScratchProject } from './run-dvc.ts'
import { importScheme, type ScratchProject } from './scratch-project.ts'

export interface Inventory {
  readonly missing: ReadonlySet<Output>
  /** The outputs whose remote gave no answer, each with the reason. */
  readonly unknown: ReadonlyMap<Output, string>
}

/** dvc takes a directory for missing when the remote is down. Asked for a file, it has to say so. */
const probe = { hash: '0'.repeat(32), size: undefined }

/**
 * Asks the remotes which outputs they have, whatever any cache holds. Nothing is downloaded but the
 * lists of directories' files, which go into the store.
 */
export async function takeInventory(
  runtime: Runtime,
  options: DownloadOptions,
  outputs: readonly Output[],
): Promise<Inventory> {
  const inventory = { missing: new Set<Output>(), unknown: new Map<Output, string>() }
  const inRemotes = outputs.filter(
    (each) => each.pushed && !importScheme(each) && !hasVersionIds(each),
  )
  for (const group of groupBy(
    inRemotes,
    ({ project, remote }) => `${project}\0${remote ?? ''}`,
  ).values()) {
    try {
      for (const output of await findMissing(runtime, options, group)) inventory.missing.add(output)
    } catch (error) {
      runtime.signal.throwIfAborted()
      for (const output of group) inventory.unknown.set(output, messageOf(error))
    }
  }
  return inventory
}

/** Only a push to a cloud-versioned remote writes these into a pointer. */
function hasVersionIds({ record, manifest }: Output): boolean {
  const files = manifest
    ? listField(record, 'files').map((each) => asDict(each, 'a file'))
    : [record]
  return files.every((each) => field(each, 'cloud'))
}

/** The outputs share their project and their remote. */
async function findMissing(
  runtime: Runtime,
  options: DownloadOptions,
  outputs: readonly Output[],
): Promise<readonly Output[]> {
  const [first] = outputs
  if (!first) return []
  const config = await loadConfig(runtime, options.root, first.project, options)
  const remote = remoteOf(config, first)
  const own = remoteSections(config).get(remote.name)
  if (['version_aware', 'worktree'].some((key) => /^true$/i.test(own?.get(key) ?? '')))
    return outputs
  refuseAbsentFolder(remote)

  // Two versions of one output cannot share a path, so each is known by its place in this list.
  const asked = [...outputs, { ...first, ...probe }].map((output, index) => ({
    ...output,
    path: joinPath(output.project, String(index)),
    remote: undefined,
    manifest: undefined,
    importedFrom: undefined,
  }))
  const store = new ObjectStore(await scratchFolder(runtime, 'listings'))
  const project = { root: options.root, config, store, outputs: asked }
  runtime.log.info(`Asking the remote "${remote.name}" (${remote.scheme}) what it has`)
  const extras = extrasFor([remote.scheme])
  let answer = await ask(
    runtime,
    await findDvc(runtime, options.dvcVersion, extras),
    project,
    remote.name,
  )
  if (!answer.ok && missingExtra(answer.output())) {
    answer = await ask(
      runtime,
      await installDvc(runtime, options.dvcVersion, extras),
      project,
      remote.name,
    )
  }
  if (!answer.ok) {
    throw new Failure(
      `The DVC remote "${remote.name}" is out of reach. dvc says:\n${lastLines(withoutBoilerplate(answer.output()), 4)}`,
    )
  }

  // With an empty cache, "deleted" is dvc's word for what the remote has.
  const states = JSON.parse(/^\{.*/m.exec(answer.stdout.toString())?.[0] ?? '{}') as Record<
    string,
    string
  >
  const isThere = (output: Output, index: number) =>
    isDirectory(output) ? store.has(output) : states[index] === 'deleted'
  // dvc names an object once, however many outputs have it.
  const there = new Set(
    outputs
      .filter(isThere)
      .flatMap((each) => objectsOf(each, store))
      .map(objectKey),
  )
  options.store.absorb(store)
  if (there.size === 0 && hidesErrors(remote)) {
    throw new Failure(
      `The DVC remote "${remote.name}" has none of the data, which is also how this kind of remote looks when it is out of reach.`,
    )
  }
  return outputs.filter((output) => !there.has(objectKey(output)))
}

function ask(runtime: Runtime, program: DvcProgram, project: ScratchProject, remote: string) {
  return inScratchProject(runtime, program, project, (dvc) =>
    dvc(['status', '--json', `--remote=${remote}`], minutes(10)),
  )
}
