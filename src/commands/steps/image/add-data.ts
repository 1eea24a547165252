import { Supply } from '../../../dvc/supply.ts'
import { listingsOf } from '../../../image/files/in-registry.ts'
import type { Listing } from '../../../image/files/listing.ts'
import { agreedPaths, dataFolder, expectedPath, type Finding } from '../../../image/files/search.ts'
import { distinctLayers, type Variant } from '../../../image/image.ts'
import { identityVariables } from '../../../image/labels.ts'
import type { Insertion } from '../../../image/layers/amend.ts'
import { DataLayers } from '../../../image/layers/data-layers.ts'
import { readListings } from '../../../image/layers/listings.ts'
import { placeData } from '../../../image/layers/placement.ts'
import { copyLayers, publish, type Base } from '../../../image/layers/publish.ts'
import { together } from '../../../runtime/concurrency.ts'
import { plural } from '../../../runtime/format.ts'
import { relativePath } from '../../../runtime/paths.ts'
import type { Runtime } from '../../../runtime/runtime.ts'
import type { Job } from '../../host.ts'
import { dataAccess } from '../pull-data.ts'
import { labelsFor, type ImagePaths, type Made, type Order } from './order.ts'

/** Adds the data to an image as layers. It is downloaded, if need be, while that image is made. */
export async function addData(
  job: Job,
  order: Order,
  makeBase: (runtime: Runtime) => Promise<Base>,
): Promise<Made> {
  const { runtime, settings, results } = job
  const { source, home } = order
  const workspace = { root: source.checkout.root, isIgnored: source.catalog.isIgnored }

  const [{ base, listings }, data] = await together(
    runtime,
    async (runtime) => {
      const base = await makeBase(runtime)
      const listings = await readListings(
        runtime,
        distinctLayers(base.variants),
        base.repository,
        home,
      )
      await copyLayers(base, home)
      return { base, listings }
    },
    async (runtime) => {
      const access = await dataAccess({ ...job, runtime }, source)
      return DataLayers.prepare(
        runtime,
        home,
        new Supply(runtime, { ...access, workspace }),
        source.outputs,
      )
    },
  )

  const insertions: Insertion[] = []
  for (const variant of base.variants) {
    insertions.push(await insertInto(job, order, data, variant, listingsOf(variant, listings)))
  }
  results.cacheHit = !data.downloaded
  const places = base.variants.flatMap(({ config }) =>
    source.lineage.outputs.map((output): Finding => {
      return {
        output,
        state: 'intact',
        imagePath: expectedPath(output, dataFolder(config, settings.dataDir)),
      }
    }),
  )
  return publishRelease(job, order, base, agreedPaths(places), insertions)
}

async function insertInto(
  { runtime, settings }: Job,
  { source: { checkout, outputs } }: Order,
  data: DataLayers,
  variant: Variant,
  listings: readonly Listing[],
): Promise<Insertion> {
  const folder = dataFolder(variant.config, settings.dataDir)
  const targets = new Map(
    outputs.map((output) => [
      output,
      expectedPath({ path: relativePath(checkout.folder, output.path) }, folder),
    ]),
  )
  const placement = placeData(variant.config, listings, targets)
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
