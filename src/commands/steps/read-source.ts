import { releaseTag, traceLineage, type Lineage } from '../../dvc/lineage.ts'
import { isPointerFile, readCatalog, type Catalog } from '../../dvc/pointers/catalog.ts'
import { selectOutputs, type Selection } from '../../dvc/pointers/selection.ts'
import { untrackedFiles, type Checkout } from '../../git/checkout.ts'
import { openSnapshot, type Snapshot } from '../../git/snapshot.ts'
import { formatBytes, listLines } from '../../runtime/format.ts'
import { isWithin } from '../../runtime/paths.ts'
import type { Job } from '../host.ts'

/** The pair being released: a commit, and the data that its pointers name. */
export interface Source extends Selection {
  readonly checkout: Checkout
  readonly snapshot: Snapshot
  readonly catalog: Catalog
  readonly lineage: Lineage
}

export async function readSource(job: Job, checkout: Checkout): Promise<Source> {
  const { runtime, settings, host, results } = job
  results.commit = checkout.commit
  const [snapshot] = await Promise.all([
    openSnapshot(runtime, checkout.root, checkout.commit),
    warnOfUncommittedPointers(job, checkout),
  ])
  const catalog = await readCatalog(snapshot, checkout.folder)
  const selection = selectOutputs(catalog, settings.targets ?? [])
  for (const notice of selection.notices) runtime.log.notice(notice)

  const lineage = traceLineage(checkout, selection.outputs, host.proposal?.head)
  results.dataHash = lineage.dataHash
  results.dataDigest = lineage.dataDigest
  results.tag = releaseTag(lineage)
  results.lineage = lineage
  return { ...selection, checkout, snapshot, catalog, lineage }
}

export function listOutputs({ outputs }: Lineage): string {
  return listLines(
    outputs.map(
      ({ hash, path, size }) => `${hash}  ${path}${size ? ` (${formatBytes(size)})` : ''}`,
    ),
  )
}

async function warnOfUncommittedPointers({ runtime }: Job, checkout: Checkout): Promise<void> {
  const untracked = await untrackedFiles(runtime, checkout, ['*.dvc', '*dvc.yaml', '*dvc.lock'])
  const pointers = [...checkout.changed, ...untracked].filter(
    (path) =>
      isWithin(checkout.folder, path) && isPointerFile(path.replace(/dvc\.lock$/, 'dvc.yaml')),
  )
  if (pointers.length > 0) {
    runtime.log.warn(
      'Pointers are read from the commit, so the changes to these are left out. ' +
        `Commit them to release their data:\n${listLines(pointers)}`,
    )
  }
}
