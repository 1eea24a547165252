import { chmodSync, statSync } from 'node:fs'
import { messageOf } from '../../runtime/errors.ts'
import { listLines } from '../../runtime/format.ts'
import type { Runtime } from '../../runtime/runtime.ts'
import { isDirectory, type Output } from '../pointers/output.ts'
import { hashFiles } from './hash-pool.ts'
import { parseManifest } from './manifest.ts'
import { objectsOf } from './plan.ts'
import { objectKey, type ObjectId, type ObjectStore } from './store.ts'

export interface Arrivals {
  readonly outputs: readonly Output[]
  /** When the first download began. */
  readonly since: number
  /** Objects that have been hashed since. */
  readonly checked: readonly ObjectId[]
}

/** Some file systems keep times no finer than this. */
const clockSlack = 2000

/**
 * dvc makes a download read-only without hashing it, and trusts a read-only object for ever. So
 * what arrived but never reached the workspace is hashed here, lest it spoil a later `dvc checkout`.
 */
export async function dropDamagedArrivals(
  runtime: Runtime,
  store: ObjectStore,
  arrivals: Arrivals,
): Promise<void> {
  // Trouble here must not hide why the run failed.
  await checkArrivals(runtime, store, arrivals).catch((error: unknown) =>
    runtime.log.warn(`The downloads in the cache could not be checked: ${messageOf(error)}`),
  )
}

async function checkArrivals(
  runtime: Runtime,
  store: ObjectStore,
  { outputs, since, checked }: Arrivals,
): Promise<void> {
  const known = new Set(checked.map(objectKey))
  const all = new Map(outputs.flatMap((o) => objectsOf(o, store)).map((id) => [objectKey(id), id]))
  const arrived = [...all].flatMap(([key, id]) => {
    const stats = known.has(key) ? undefined : statSync(store.file(id), { throwIfNoEntry: false })
    return stats?.isFile() && stats.ctimeMs >= since - clockSlack ? [id] : []
  })
  if (runtime.signal.aborted) {
    // There is no time to hash them. dvc does so itself with an object that is writable.
    for (const id of arrived) chmodSync(store.file(id), 0o644)
    return
  }

  const files = arrived.filter((id) => !isDirectory(id))
  const jobs = files.map((id) => ({ source: store.file(id), algorithm: id.algorithm }))
  const results = await hashFiles(runtime, jobs, { label: 'Verifying' })
  const damaged = [
    ...files.filter(({ hash }, index) => results[index]?.includes(hash) === false),
    ...arrived.filter(isDirectory).filter((id) => {
      const bytes = store.read(id)
      return bytes && !parseManifest(bytes, id.hash)
    }),
  ]
  if (damaged.length === 0) return
  for (const id of damaged) store.drop(id)
  runtime.log.warn(
    'Dropped damaged downloads from the cache. Check these objects in the DVC remote:\n' +
      listLines(damaged.map(objectKey)),
  )
}
