import { Supply } from '../../../dvc/supply.ts'
import { layersBefore } from '../../../image/build/stages.ts'
import { listingsOf } from '../../../image/files/in-registry.ts'
import type { Listing } from '../../../image/files/listing.ts'
import { dataFolder, expectedPath } from '../../../image/files/search.ts'
import { distinctLayers, type Variant } from '../../../image/image.ts'
import { identityVariables } from '../../../image/labels.ts'
import type { Insertion } from '../../../image/layers/amend.ts'
import { DataLayers } from '../../../image/layers/data-layers.ts'
import { readListings } from '../../../image/layers/listings.ts'
import { placeData } from '../../../image/layers/placement.ts'
import { copyLayers, publish, type Base } from '../../../image/layers/publish.ts'
import type { Repository } from '../../../image/registry/repository.ts'
import { unique } from '../../../runtime/collections.ts'
import { sharingFailure } from '../../../runtime/concurrency.ts'
import { plural } from '../../../runtime/format.ts'
import { relativePath } from '../../../runtime/paths.ts'
import type { Runtime } from '../../../runtime/runtime.ts'
import type { Job } from '../../host.ts'
import { dataAccess } from '../pull-data.ts'
import { labelsFor, type ImagePaths, type Made, type Order } from './order.ts'

/** What is known of the variant that data is added to. */
interface Site {
  readonly variant: Variant
  readonly listings: readonly Listing[]
  readonly baseLayers: number
}

/** Adds the data to an image as layers. It is downloaded, if need be, while that image is made. */
export async function addData(
  job: Job,
  order: Order,
  makeBase: (runtime: Runtime) => Promise<Base>,
): Promise<Made> {
  const { source, home } = order
  const { runtime, both } = sharingFailure(job.runtime)
  const workspace = { root: source.checkout.root, isIgnored: source.catalog.isIgnored }
  const supply = new Supply(runtime, {
    ...(await dataAccess({ ...job, runtime }, source)),
    workspace,
  })
  try {
    const [{ base, listings }, data] = await both(
      makeBase(runtime).then((made) => bringHome(runtime, made, home)),
      DataLayers.prepare(runtime, home, supply, source.outputs),
    )
    const insertions: Insertion[] = []
    for (const variant of base.variants) {
      insertions.push(
        await insertInto(job, order, data, {
          variant,
          listings: listingsOf(variant, listings),
          baseLayers: layersBefore(base.ownSteps, variant.config.history),
        }),
      )
    }
    job.results.cacheHit = !supply.downloaded
    return await publishRelease(job, order, base, placesIn(job, order, base), insertions)
  } catch (error) {
    await supply.abandon()
    throw error
  }
}

/** Gets an image's layers into our repository, and learns what they hold. */
async function bringHome(runtime: Runtime, base: Base, home: Repository) {
  const listings = await readListings(runtime, distinctLayers(base.variants), base.repository, home)
  await copyLayers(base, home)
  return { base, listings }
}

function placesIn({ settings }: Job, { source }: Order, { variants }: Base): ImagePaths {
  const folders = variants.map(({ config }) => dataFolder(config, settings.dataDir))
  const [folder = '/', ...others] = unique(folders)
  // All platforms share one lineage, so it names a path only where they agree on it.
  const outputs = others.length > 0 ? [] : source.lineage.outputs
  return new Map(outputs.map((output) => [output.path, expectedPath(output, folder)]))
}

async function insertInto(
  { runtime, settings }: Job,
  { source: { checkout, outputs } }: Order,
  data: DataLayers,
  { variant, listings, baseLayers }: Site,
): Promise<Insertion> {
  const folder = dataFolder(variant.config, settings.dataDir)
  const targets = new Map(
    outputs.map((output) => [
      output,
      expectedPath({ path: relativePath(checkout.folder, output.path) }, folder),
    ]),
  )
  const placement = placeData(variant.config, listings, targets, baseLayers)
  const { position, obstacle } = placement
  if (obstacle) {
    runtime.log.notice(
      `Layer ${position} of the image would replace or hide the data, at /${obstacle}, so the data ` +
        'goes on top of it. Nodes may download the data again when that layer or one below it changes.',
    )
  }
  return { variant, position, layers: await data.layersFor(placement) }
}

export async function publishRelease(
  job: Job,
  order: Order,
  { image: { attestations } }: Base,
  imagePaths: ImagePaths,
  insertions: readonly Insertion[],
): Promise<Made> {
  const { lineage, checkout } = order.source
  if (attestations > 0) {
    job.runtime.log.notice(
      `Dropped ${plural(attestations, 'attestation')} of the image: what was true of it is not ` +
        'true of the release. Attest the digest of the release instead.',
    )
  }
  const identity = {
    labels: labelsFor(job, order, imagePaths),
    environment: identityVariables(lineage),
    created: checkout.committedAt,
  }
  return { manifest: await publish(order.home, order.tag, identity, insertions), imagePaths }
}
