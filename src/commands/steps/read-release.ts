import type { Lineage } from '../../dvc/lineage.ts'
import { labelsOf, type Image } from '../../image/image.ts'
import { readLineage } from '../../image/labels.ts'
import { formatReference, pinned, type Reference } from '../../image/reference.ts'
import { versionOf, type Repository } from '../../image/registry/repository.ts'
import { Failure } from '../../runtime/errors.ts'
import type { Job } from '../host.ts'
import { noteLineage } from './read-source.ts'
import { openRepository } from './registry-access.ts'

export interface StoredRelease {
  readonly repository: Repository
  readonly image: Image
  readonly lineage: Lineage
}

/** Reads what an image in a registry says of itself, and makes that the results. */
export async function readRelease(job: Job, reference: Reference): Promise<StoredRelease> {
  const { results } = job
  const name = formatReference(reference)
  const repository = openRepository(job, reference.repository)
  const image = await repository.image(versionOf(reference))
  results.digest = image.manifest.digest
  results.image = pinned({ ...reference, digest: results.digest })

  const lineage = readLineage(labelsOf(image.variants[0]), name)
  if (!lineage) {
    throw new Failure(`${name} has no lineage label. Name an image that "build" or "release" made.`)
  }
  noteLineage(job, lineage)
  return { repository, image, lineage }
}
