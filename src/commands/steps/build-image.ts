import { relative } from 'node:path'
import { imagePathsOf, releaseTag, withImagePaths } from '../../dvc/lineage.ts'
import { labelsOf } from '../../image/image.ts'
import { readLineage } from '../../image/labels.ts'
import { formatReference, pinned, type Reference } from '../../image/reference.ts'
import { findReusable, fingerprint } from '../../image/reuse.ts'
import { UsageError } from '../../runtime/errors.ts'
import type { Job } from '../host.ts'
import { buildAroundData, buildThenAddData } from './image/from-dockerfile.ts'
import { amendImage, openImage } from './image/from-image.ts'
import type { Made, Order } from './image/order.ts'
import { buildArgValues } from './image/set-up-build.ts'
import type { DockerfilePlan, ImagePlan } from './plan-image.ts'
import { listOutputs, type Source } from './read-source.ts'
import { openRepository } from './registry-access.ts'

/** One way to make the image, and what goes into it that the tag does not tell. */
interface Method {
  readonly ingredients: object
  readonly make: (order: Order) => Promise<Made>
}

/** Makes the image that holds the release's code and data, and pushes it if the plan says so. */
export async function pullAndBuild(job: Job, source: Source, plan: ImagePlan): Promise<Reference> {
  const { order, make } = await orderImage(job, source, plan)
  return deliver(job, order, (await reuse(job, order)) ?? (await make(order)))
}

/** Decides the image's tag and recipe, and how it would be made. */
export async function orderImage(
  job: Job,
  source: Source,
  plan: ImagePlan,
): Promise<{ order: Order; make: Method['make'] }> {
  const { lineage } = source
  refuseUnchosen(source)
  const method =
    'dockerfile' in plan.origin
      ? fromDockerfile(job, source, plan, plan.origin)
      : await fromImage(job, plan.origin)
  const { platforms, dataDir } = job.settings
  const order: Order = {
    source,
    plan,
    tag: releaseTag(lineage),
    recipe: fingerprint([
      method.ingredients,
      platforms,
      plan.dataMode,
      dataDir,
      lineage.dataDigest,
    ]),
    home: openRepository(job, plan.repository, 'push'),
  }
  return { order, make: method.make }
}

/** Sets the further tags of an image that is made, and makes it the results. */
export async function deliver(
  { runtime, host, results }: Job,
  order: Order,
  { manifest, imagePaths, isReused }: Made,
): Promise<Reference> {
  const { plan, source } = order
  const image = { repository: plan.repository, tag: order.tag, digest: manifest?.digest }
  results.lineage = withImagePaths(source.lineage, imagePaths)
  results.digest = image.digest ?? ''
  results.image = manifest ? pinned(image) : ''
  if (!isReused) host.noteImageMade?.()
  if (manifest) for (const tag of plan.tags) await order.home.putManifest(manifest, tag)
  runtime.log.info(
    manifest ? `The image is ${formatReference(image)}` : `Did not push ${formatReference(image)}`,
  )
  return image
}

export function refuseUnchosen({ chosen, outputs, lineage }: Source): void {
  if (chosen || outputs.length <= 1) return
  throw new UsageError(
    `The project has several outputs, and a training set must not reach a registry by ` +
      `default:\n${listOutputs(lineage)}\nName the ones to ship in targets ("." is all of ` +
      'them), or mark the model in dvc.yaml as an artifact of "type: model".',
  )
}

function fromDockerfile(
  job: Job,
  { checkout }: Source,
  plan: ImagePlan,
  files: DockerfilePlan,
): Method {
  const make = plan.dataMode === 'layer' ? buildThenAddData : buildAroundData
  return {
    ingredients: [
      files.instructions,
      relative(checkout.root, files.context),
      buildArgValues(job),
      job.settings.buildTarget,
    ],
    make: (order) => make(job, order, files),
  }
}

async function fromImage(job: Job, reference: Reference): Promise<Method> {
  const base = await openImage(job, reference)
  return {
    ingredients: [base.image.manifest.digest],
    make: (order) => amendImage(job, order, base),
  }
}

/** A dirty tag says nothing about the code, so it is never taken at its word. */
export async function reuse(
  { runtime, settings, results }: Job,
  order: Order,
): Promise<Made | undefined> {
  const { plan, source, home, tag } = order
  const image =
    plan.push && !source.lineage.dirty && (await findReusable(runtime, home, order, settings))
  if (!image) return undefined
  results.cacheHit = true
  const lineage = readLineage(labelsOf(image.variants[0]), `${home.name}:${tag}`)
  const imagePaths = imagePathsOf(lineage ?? source.lineage)
  return { manifest: image.manifest, imagePaths, isReused: true }
}
