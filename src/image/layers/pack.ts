import { isDirectory, type Output } from '../../dvc/pointers/output.ts'
import type { DataFile } from '../../dvc/supply.ts'
import { UsageError } from '../../runtime/errors.ts'
import { ancestors, joinPath } from '../../runtime/paths.ts'
import { opaqueMarker, whiteoutPrefix, type Attributes } from '../files/listing.ts'
import { writeTar, type Member } from '../files/tar.ts'
import { Meter, type Layer } from '../oci.ts'
import type { Repository } from '../registry/repository.ts'
import { gzipWherePays } from './gzip.ts'
import { plainFolder } from './placement.ts'

/** Packs and uploads in one pass. `members` is asked again if the upload has to start over. */
export async function uploadLayer(
  repository: Repository,
  members: () => Iterable<Member>,
): Promise<Layer> {
  let tar = new Meter()
  const blob = await repository.upload(() => {
    tar = new Meter()
    return gzipWherePays(tar.watch(writeTar(members())))
  })
  return { ...blob, diffId: tar.digest }
}

/** A data layer: owned by root, readable by all, and the same whatever image it is for. */
export function* dataMembers(
  realPaths: ReadonlyMap<Output, string>,
  files: Iterable<DataFile>,
): Generator<Member> {
  const made = new Set(['.'])
  function* foldersAbove(path: string): Generator<Member> {
    for (const folder of ancestors(path).reverse()) {
      if (!made.has(folder)) yield folderMember(folder, plainFolder)
      made.add(folder)
    }
  }

  // What lower layers have in a tracked directory would make its hash untrue.
  for (const [output, path] of realPaths) {
    if (!isDirectory(output)) continue
    const name = joinPath(path, opaqueMarker)
    yield* foldersAbove(name)
    yield { name, type: 'file', mode: 0o644 }
  }
  for (const { output, member, size, content } of files) {
    const name = joinPath(realPaths.get(output) ?? '', member)
    if (`/${name}`.includes(`/${whiteoutPrefix}`)) {
      throw new UsageError(
        `${joinPath(output.path, member)} cannot be in an image, where a name that starts with ` +
          `"${whiteoutPrefix}" marks a deleted file. Rename it.`,
      )
    }
    yield* foldersAbove(name)
    yield { name, type: 'file', mode: output.executable ? 0o755 : 0o644, size, content }
  }
}

export function folderMember(path: string, attributes: Attributes): Member {
  return { name: `${path}/`, type: 'directory', ...attributes }
}
