import { parseDocument } from '../../dvc/documents/document.ts'
import { identifyData } from '../../dvc/identity.ts'
import { describeOutputs } from '../../dvc/lineage.ts'
import { metricFilesInDvc, metricFilesInGit } from '../../dvc/metric-files.ts'
import { readCatalog, type Catalog } from '../../dvc/pointers/catalog.ts'
import { selectOutputs } from '../../dvc/pointers/selection.ts'
import { fetchCommit } from '../../git/revisions.ts'
import { openSnapshot, type Blob, type Snapshot } from '../../git/snapshot.ts'
import { diffMetrics, flattenMetrics, type MetricValue } from '../../report/metrics.ts'
import type { Comparison } from '../../report/report.ts'
import { messageOf, UsageError } from '../../runtime/errors.ts'
import { relativePath } from '../../runtime/paths.ts'
import type { Job, Proposal } from '../host.ts'
import { dataAccess } from './pull-data.ts'
import type { Source } from './read-source.ts'

type Warn = (text: string) => void

export async function compareWithBase(
  job: Job,
  source: Source,
  proposal: Proposal,
  warn: Warn,
): Promise<Comparison> {
  const { checkout } = source
  // The event names the base as it was when the pull request last changed. A test merge knows better.
  const [first, second] = checkout.parents
  const base = first && second === proposal.head ? first : proposal.base
  await fetchCommit(job.runtime, checkout, base)
  const snapshot = await openSnapshot(job.runtime, checkout.root, base)
  const catalog = await readCatalog(snapshot, checkout.folder)

  const warnOfBase = (text: string) => warn(`In the base: ${text}`)
  const before = await readMetrics(job, source, { snapshot, catalog }, warnOfBase)
  const after = await readMetrics(job, source, source, warn)
  return { base, baseDataHash: dataHashIn(job, catalog), metrics: diffMetrics(before, after) }
}

function dataHashIn({ settings }: Job, catalog: Catalog): string | undefined {
  try {
    const { outputs } = selectOutputs(catalog, settings.targets ?? [])
    return identifyData(describeOutputs(catalog.folder, outputs)).dataHash
  } catch (error) {
    if (error instanceof UsageError) return undefined // The pull request adds or mends the data.
    throw error
  }
}

async function readMetrics(
  job: Job,
  source: Source,
  { snapshot, catalog }: { snapshot: Snapshot; catalog: Catalog },
  warn: Warn,
) {
  const inDvc = await metricFilesInDvc(job.runtime, catalog, await dataAccess(job, source)).catch(
    (error: unknown) => {
      warn(`Metrics that DVC holds are left out. ${messageOf(error)}`)
      return new Map<string, Blob>()
    },
  )
  const metrics = new Map<string, Map<string, MetricValue>>()
  for (const [path, blob] of [...(await metricFilesInGit(snapshot, catalog)), ...inDvc]) {
    try {
      const values = flattenMetrics(parseDocument(path, blob))
      metrics.set(relativePath(catalog.folder, path), new Map(values))
    } catch (error) {
      warn(messageOf(error))
    }
  }
  return metrics
}
