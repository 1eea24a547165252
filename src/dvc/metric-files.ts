import { readdir, readFile, stat } from 'node:fs/promises'
import { join, relative } from 'node:path'
import type { Blob, Snapshot } from '../git/snapshot.ts'
import { isWithin } from '../runtime/paths.ts'
import { scratchFolder, type Runtime } from '../runtime/runtime.ts'
import { maxDocumentBytes } from './documents/document.ts'
import type { Catalog } from './pointers/catalog.ts'
import type { Output } from './pointers/output.ts'
import { pullOutputs, type PullOptions } from './pull.ts'

/** The metrics files that a commit holds in Git. A declared folder stands for the files in it. */
export function metricFilesInGit(snapshot: Snapshot, catalog: Catalog): Promise<Map<string, Blob>> {
  const paths = snapshot.paths.filter((path) => isMetricFile(catalog, path))
  return snapshot.read(paths, maxDocumentBytes)
}

/** The outputs that hold metrics, short of one so large that it must be more than that. */
function metricOutputs({ entries, metrics, folder }: Catalog): Output[] {
  const holdsMetrics = ({ path }: Output) =>
    metrics.some((declared) => isWithin(path, declared) || isWithin(declared, path))
  return entries
    .filter((entry) => entry.kind === 'output')
    .filter((output) => output.cached && (output.size ?? 0) <= maxDocumentBytes)
    .filter((output) => isWithin(folder, output.path) && holdsMetrics(output))
}

/** The metrics files that a commit holds in DVC. They are pulled aside, not into the workspace. */
export async function metricFilesInDvc(
  runtime: Runtime,
  catalog: Catalog,
  access: Pick<PullOptions, 'store' | 'download'>,
): Promise<Map<string, Blob>> {
  const root = await scratchFolder(runtime, 'metrics')
  await pullOutputs(runtime, {
    ...access,
    workspace: { root, isIgnored: () => false },
    outputs: metricOutputs(catalog),
    uncommitted: new Set(),
  })
  const files = new Map<string, Blob>()
  for (const entry of await readdir(root, { recursive: true, withFileTypes: true })) {
    const file = join(entry.parentPath, entry.name)
    const path = relative(root, file)
    if (!entry.isFile() || !isMetricFile(catalog, path)) continue
    const { size } = await stat(file)
    files.set(path, size > maxDocumentBytes ? { tooLarge: size } : await readFile(file))
  }
  return files
}

function isMetricFile({ metrics, folder }: Catalog, path: string): boolean {
  return (
    isWithin(folder, path) &&
    !/(\.dvc|(^|\/)\.gitignore)$/.test(path) &&
    metrics.some((declared) => isWithin(declared, path))
  )
}
