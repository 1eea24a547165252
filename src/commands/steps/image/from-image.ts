import { searchRegistry } from '../../../image/files/in-registry.ts'
import { selectVariants } from '../../../image/image.ts'
import { copyLayers, type Base } from '../../../image/layers/publish.ts'
import { formatPlatform } from '../../../image/oci.ts'
import { formatReference, type Reference } from '../../../image/reference.ts'
import { versionOf } from '../../../image/registry/repository.ts'
import { UsageError } from '../../../runtime/errors.ts'
import { publicName } from '../../../settings/settings.ts'
import type { Job } from '../../host.ts'
import { openRepository } from '../registry-access.ts'
import { addData, publishRelease } from './add-data.ts'
import { acceptFindings, type Made, type Order } from './order.ts'

const buildSettings = [
  'dockerfile',
  'buildTarget',
  'buildArgs',
  'buildSecrets',
  'cacheFrom',
  'cacheTo',
  'builder',
] as const

export async function openImage(job: Job, reference: Reference): Promise<Base> {
  const { runtime, settings } = job
  const unused = buildSettings.filter((key) => settings[key] !== undefined).map(publicName)
  if (unused.length > 0)
    runtime.log.notice(
      `With from-image nothing is built, so there is no use for ${unused.join(', ')}.`,
    )

  const name = formatReference(reference)
  const repository = openRepository(job, reference.repository)
  const image = await repository.image(versionOf(reference))
  const variants = selectVariants(image, settings.platforms ?? [], name)
  const foreign = variants.find(({ platform }) => platform.os !== 'linux')
  if (foreign) {
    throw new UsageError(
      `from-image: ${name} has an image for ${formatPlatform(foreign.platform)}, and data can be ` +
        'added to Linux images only. Choose among its platforms with platforms.',
    )
  }
  return { repository, image, variants }
}

/** Gives an image from elsewhere the release's identity, and its data unless it has that already. */
export function amendImage(job: Job, order: Order, base: Base): Promise<Made> {
  const { runtime, settings, results } = job
  const { plan, source, home } = order
  results.cacheHit = true
  if (plan.dataMode === 'layer') {
    if (!plan.push) return Promise.resolve({ manifest: undefined, imagePaths: new Map() })
    return runtime.log.group('Add the data to the image', () =>
      addData(job, order, () => Promise.resolve(base)),
    )
  }
  return runtime.log.group('Find the data in the image', async () => {
    const { repository, variants } = base
    const findings = await searchRegistry(
      runtime,
      repository,
      variants,
      source.lineage.outputs,
      settings.dataDir,
    )
    const imagePaths = acceptFindings(runtime.log, findings.flat())
    if (!plan.push) return { manifest: undefined, imagePaths }
    await copyLayers(base, home)
    return publishRelease(
      job,
      order,
      base,
      imagePaths,
      variants.map((variant) => ({ variant, layers: [], position: 0 })),
    )
  })
}
