import { mapAtOnce } from '../../runtime/concurrency.ts'
import { distinctLayers, type Image, type Variant } from '../image.ts'
import type { Document } from '../oci.ts'
import { transfersAtOnce, type Repository } from '../registry/repository.ts'
import { amend, indexOf, type Identity, type Insertion } from './amend.ts'

/** An image in a registry that a release is made from. */
export interface Base {
  readonly repository: Repository
  readonly image: Image
  /** Those of the image's that the release is for. */
  readonly variants: readonly Variant[]
  /** The steps of the Dockerfile on top of its base image, if that is known. */
  readonly ownSteps?: number
}

export async function copyLayers({ repository, variants }: Base, home: Repository): Promise<void> {
  await mapAtOnce(distinctLayers(variants), transfersAtOnce, (layer) =>
    home.copyBlob(layer, repository),
  )
}

/** Pushes the amended variants, whose layers must be there already. The tag is set last of all. */
export async function publish(
  home: Repository,
  tag: string,
  identity: Identity,
  insertions: readonly Insertion[],
): Promise<Document> {
  const images = insertions.map((insertion) => amend(identity, insertion))
  const [only, second] = images
  await mapAtOnce(images, transfersAtOnce, async ({ config, manifest }) => {
    await home.putBlob(config)
    if (second) await home.putManifest(manifest)
  })
  const top = only && !second ? only.manifest : indexOf(images)
  await home.putManifest(top, tag)
  return top
}
