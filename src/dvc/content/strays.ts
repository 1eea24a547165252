import { Failure } from '../../runtime/errors.ts'
import { listLines } from '../../runtime/format.ts'
import type { Runtime } from '../../runtime/runtime.ts'
import { dvcTargets, type Output } from '../pointers/output.ts'
import { hashFiles } from './hash-pool.ts'
import type { Stray } from './plan.ts'
import type { ObjectStore } from './store.ts'

/**
 * Stops unless every stray is a leftover of another version, as a change of branch leaves them.
 * Such a file has an intact copy in the cache, so replacing it loses nothing. A file under a pointer
 * with uncommitted changes is somebody's work in progress, cached or not.
 */
export async function refuseLocalChanges(
  runtime: Runtime,
  strays: readonly Stray[],
  store: ObjectStore,
  uncommitted: ReadonlySet<string>,
): Promise<void> {
  const candidates = strays.flatMap((stray) => {
    const { algorithm, place } = stray.output
    const [hash] = stray.file.hashes
    if (!hash || uncommitted.has(place.file) || !store.has({ hash, algorithm })) return []
    return [{ stray, hash, job: { source: store.file({ hash, algorithm }), algorithm } }]
  })
  const jobs = candidates.map(({ job }) => job)
  const copies = await hashFiles(runtime, jobs, { label: 'Hashing' })
  const leftovers = new Set(
    candidates.filter(({ hash }, index) => copies[index]?.includes(hash)).map(({ stray }) => stray),
  )
  const changes = strays.filter((stray) => !leftovers.has(stray))
  if (changes.length === 0) return

  throw new Failure(
    `The workspace holds data that is not the commit's, and it was left as it is:\n` +
      `${listLines(changes.map(describeStray))}\n` +
      `To release it, run "dvc commit ${dvcTargets(changes)}" and "dvc push", and commit the ` +
      'pointers. To release the committed data, move these files away.',
  )
}

function describeStray({ output, file, expected }: Stray): string {
  const [actual] = file.hashes
  if (!actual) return `${file.path} is not a regular file`
  if (expected) return `${file.path} is modified: its hash is ${actual}, not ${expected}`
  return file.path === output.path
    ? `${file.path} is a file, not a directory`
    : `${file.path} is an extra file in ${output.path}`
}

export function notAsInGit(outputs: readonly Output[]): Failure {
  const lines = outputs.map(({ path, hash, place }) => `${path} (${hash} in ${place.file})`)
  return new Failure(
    `These outputs have "cache: false", so they come from Git, but the checkout does not have ` +
      `the recorded version:\n${listLines(lines)}\nCommit the files and their pointers together.`,
  )
}
