import { plural } from '../runtime/format.ts'
import type { Runtime } from '../runtime/runtime.ts'
import { copyFromStore, finishOutputs, removeLeftovers, replaceLinks } from './content/checkout.ts'
import { damageHandler } from './content/damage.ts'
import { expectedFiles, planWorkspace, type Plan, type Wanted } from './content/plan.ts'
import type { ObjectStore } from './content/store.ts'
import { notAsInGit, refuseLocalChanges } from './content/strays.ts'
import { isComplete, surveyWorkspace, type Survey, type Workspace } from './content/survey.ts'
import type { Output } from './pointers/output.ts'
import type { SharedCache } from './shared-cache.ts'

export interface PullOptions {
  readonly workspace: Workspace
  readonly outputs: readonly Output[]
  /** Tracked files with uncommitted changes. */
  readonly uncommitted: ReadonlySet<string>
  readonly store: ObjectStore
  readonly sharedCache?: SharedCache
  /** Downloads into the store until nothing is absent, or throws. */
  readonly download: (absent: () => readonly Wanted[]) => Promise<void>
  /** Whether links to the right data are replaced by the data. */
  readonly realFiles?: boolean
}

export interface Pulled {
  readonly downloaded: boolean
  /** Files in tracked directories that `.dvcignore` hides, and that no hash covers. */
  readonly unverified: readonly string[]
}

/**
 * Makes the workspace hold the outputs, and proves that it does: every file is hashed where it lies,
 * or while it is written. Neither the cache nor the remote is taken at its word.
 */
export async function pullOutputs(runtime: Runtime, options: PullOptions): Promise<Pulled> {
  const { workspace, outputs, store, sharedCache } = options
  const surveys = await surveyWorkspace(runtime, workspace, outputs)
  const incomplete = surveys.filter((survey) => !isComplete(survey))
  const fromGit = incomplete.map(({ output }) => output).filter(({ cached }) => !cached)
  if (fromGit.length > 0) throw notAsInGit(fromGit)
  if (options.realFiles) await replaceLinks(runtime, workspace.root, surveys)

  const downloaded = await fill(runtime, options, incomplete)
  finishOutputs(workspace.root, surveys)
  await sharedCache?.saveFrom(store, downloaded)

  const unverified = surveys.flatMap((survey) => {
    const hidden = [...survey.files].filter(([, file]) => file.ignored)
    const listed = hidden.length ? expectedFiles(survey.output, store) : undefined
    return hidden.filter(([member]) => !listed?.has(member)).map(([, file]) => file.path)
  })
  return { downloaded, unverified }
}

/** Gives whether anything had to come from the remote. */
async function fill(
  runtime: Runtime,
  { workspace: { root }, store, sharedCache, uncommitted, download }: PullOptions,
  surveys: readonly Survey[],
): Promise<boolean> {
  const dropDamaged = damageHandler(runtime.log, store)
  const replan = () => planWorkspace(surveys, store)
  let downloaded = false

  let plan: Plan
  for (;;) {
    plan = replan()
    // As early as possible: nobody wants to wait for a download only to be told this.
    await refuseLocalChanges(runtime, plan.strays, store, uncommitted)
    if (plan.damagedListings.length > 0) dropDamaged(plan.damagedListings)
    else if (plan.absent.length === 0) break
    else if (sharedCache && !sharedCache.tried) await sharedCache.restoreInto(store)
    else {
      await download(() => replan().absent)
      downloaded = true
    }
  }

  if (plan.strays.length > 0) {
    const count = plural(plan.strays.length, 'file')
    runtime.log.info(`Replacing ${count} of another version, which ${store.folder} still holds`)
  }
  removeLeftovers(root, surveys, plan.strays)
  for (let { lacking } = plan; lacking.length > 0;) {
    const { damaged, vanished } = await copyFromStore(runtime, root, store, lacking)
    dropDamaged(damaged)
    const again = [...damaged, ...vanished]
    const absent = () => again.filter((object) => !store.has(object))
    if (absent().length > 0) {
      await download(absent)
      downloaded = true
    }
    lacking = again
  }
  return downloaded
}
