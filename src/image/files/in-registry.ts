import type { LineageOutput } from '../../dvc/lineage.ts'
import { sum } from '../../runtime/collections.ts'
import { mapAtOnce } from '../../runtime/concurrency.ts'
import type { Runtime } from '../../runtime/runtime.ts'
import type { Chunks } from '../../runtime/streams.ts'
import type { Algorithm } from '../../dvc/content/md5.ts'
import { distinctLayers, type Variant } from '../image.ts'
import type { Blob } from '../oci.ts'
import { transfersAtOnce, type Repository } from '../registry/repository.ts'
import { listLayer, type Listing } from './listing.ts'
import { algorithmsOf, dataFolder, findOutputs, type Finding } from './search.ts'

/** Streams layers from a registry, and gives their listings by digest. Nothing is kept on disk. */
export async function listLayers(
  { log }: Runtime,
  repository: Repository,
  layers: readonly Blob[],
  algorithms: readonly Algorithm[],
): Promise<Map<string, Listing>> {
  let doneBytes = 0
  async function* counted(chunks: Chunks): Chunks {
    for await (const chunk of chunks) {
      doneBytes += chunk.length
      yield chunk
    }
  }
  const list = async (layer: Blob) =>
    [
      layer.digest,
      await repository.readBlob(layer, (chunks) => listLayer(counted(chunks), algorithms)),
    ] as const
  const totalBytes = sum(layers.map(({ size }) => size))
  const transfer = { label: 'Reading the image', totalBytes, doneBytes: () => doneBytes }
  return new Map(await log.progress(transfer, () => mapAtOnce(layers, transfersAtOnce, list)))
}

export function listingsOf({ layers }: Variant, byDigest: ReadonlyMap<string, Listing>): Listing[] {
  return layers.map(({ digest }) => byDigest.get(digest) ?? [])
}

/** Hashes the final file system of each variant, and gives what was found in each. */
export async function searchRegistry(
  runtime: Runtime,
  repository: Repository,
  variants: readonly Variant[],
  outputs: readonly LineageOutput[],
  dataDir?: string,
): Promise<Finding[][]> {
  const byDigest = await listLayers(
    runtime,
    repository,
    distinctLayers(variants),
    algorithmsOf(outputs),
  )
  return variants.map((variant) =>
    findOutputs(listingsOf(variant, byDigest), outputs, dataFolder(variant.config, dataDir)),
  )
}
