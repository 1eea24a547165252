import { releaseTag, type Lineage } from '../../dvc/lineage.ts'
import { labelsOf, type Image } from '../../image/image.ts'
import { readLineage } from '../../image/labels.ts'
import { formatReference, pinned, type Reference } from '../../image/reference.ts'
import { Repository, versionOf } from '../../image/registry/repository.ts'
import { Failure } from '../../runtime/errors.ts'
import type { Job } from '../host.ts'
import { registryAccess } from './registry-access.ts'

export interface StoredRelease {
  readonly repository: Repository
  readonly image: Image
  readonly lineage: Lineage
}

/** Reads what an image in a registry says of itself, and makes that the results. */
export async function readRelease(
  { runtime, settings, results }: Job,
  reference: Reference,
): Promise<StoredRelease> {
  const name = formatReference(reference)
  const repository = new Repository(
    runtime,
    reference.repository,
    registryAccess(settings, reference.repository),
  )
  const image = await repository.image(versionOf(reference))
  results.digest = image.manifest.digest
  results.image = pinned({ ...reference, digest: results.digest })

  const lineage = readLineage(labelsOf(image.variants[0]), name)
  if (!lineage) {
    throw new Failure(`${name} has no lineage label. Name an image that "build" or "release" made.`)
  }
  results.commit = lineage.commit
  results.dataHash = lineage.dataHash
  results.dataDigest = lineage.dataDigest
  results.tag = releaseTag(lineage)
  results.lineage = lineage
  return { repository, image, lineage }
}
