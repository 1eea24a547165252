import { randomBytes } from 'node:crypto'
import { join } from 'node:path'
import type { Builder } from '../../../image/build/builder.ts'
import { filesOf, ignoreCheck, renewBackdated } from '../../../image/build/context.ts'
import { countSteps } from '../../../image/build/stages.ts'
import { tryBuild, type Trial } from '../../../image/build/trial.ts'
import { labelPrefix, withoutOurs, type Labels } from '../../../image/labels.ts'
import { recheck, searchedLabels } from '../../../image/recheck.ts'
import { Failure } from '../../../runtime/errors.ts'
import { listLines } from '../../../runtime/format.ts'
import type { Runtime } from '../../../runtime/runtime.ts'
import type { Job } from '../../host.ts'
import type { DockerfilePlan } from '../plan-image.ts'
import { pullData } from '../pull-data.ts'
import { addData } from './add-data.ts'
import { acceptFindings, labelsFor, type Made, type Order } from './order.ts'
import { buildArgValues, openBuilder, recipeFor } from './set-up-build.ts'

/** The Dockerfile brings the data in: from the workspace, or with a `dvc pull` of its own. */
export async function buildAroundData(
  job: Job,
  order: Order,
  files: DockerfilePlan,
): Promise<Made> {
  const { runtime, settings, results } = job
  const { source, plan, home } = order
  const builder = await openBuilder(job, order)
  const unverified = plan.dataMode === 'context' ? await pullIntoContext(job, order, files) : []
  results.cacheHit ??= false
  const recipe = await recipeFor(job, order, files, unverified)

  const trials: Trial[] = []
  const imagePaths = await runtime.log.group(
    'Build the image, and find the data in it',
    async () => {
      const search = { outputs: source.lineage.outputs, dataDir: settings.dataDir }
      for (const platform of settings.platforms ?? [undefined]) {
        trials.push(await tryBuild(builder, recipe, platform, search))
      }
      return acceptFindings(
        runtime.log,
        trials.flatMap(({ findings }) => findings),
      )
    },
  )

  return runtime.log.group(plan.push ? 'Label and push the image' : 'Label the image', async () => {
    const labels = { ...labelsFor(job, order, imagePaths), ...searchedLabels(trials) }
    const build = { ...recipe, names: namesOf(order), labels, kind: 'final' } as const
    if (!plan.push) return builder.build(build).then(() => ({ manifest: undefined, imagePaths }))
    const image = await home.image(await builder.push(build))
    const faults = await recheck(runtime, home, image, settings.dataDir)
    if (faults.length > 0) {
      await home.deleteManifest(image.manifest.digest)
      throw new Failure(
        `The image that was pushed does not have the data that its trial build had:\n${listLines(faults)}\n` +
          'Let nothing change the workspace while the release runs, and run it again.',
      )
    }
    return { manifest: image.manifest, imagePaths }
  })
}

/** The code is built alone, while the data is fetched. The two meet in the registry. */
export async function buildThenAddData(
  job: Job,
  order: Order,
  files: DockerfilePlan,
): Promise<Made> {
  const { runtime, settings, results } = job
  const { plan, home } = order
  if (settings.cacheTo?.some((each) => /\btype=inline\b/.test(each))) {
    runtime.log.warn('cache-to: an inline cache is lost when data is added. Use type=registry.')
  }
  const advice =
    'With data-mode layer the build does not see the data, so the Dockerfile must not copy or read it.'
  const recipe = { ...(await recipeFor(job, order, files)), advice }
  const builder = await openBuilder(job, order)
  if (!plan.push) {
    const imagePaths = new Map<string, string>()
    // Should someone push this image, it must not pass for the release.
    const labels = withoutOurs(labelsFor(job, order, imagePaths))
    const build = { ...recipe, names: namesOf(order), labels, kind: 'final' } as const
    await runtime.log.group('Build the code, without its data', () => builder.build(build))
    results.cacheHit = true
    return { manifest: undefined, imagePaths }
  }

  const { tag, labels } = nameDraft()
  const draft = { names: [`${home.name}:${tag}`], labels, kind: 'draft' } as const
  const ownSteps = countSteps(files.instructions, recipe.target, buildArgValues(job))
  let digest: string | undefined
  try {
    return await runtime.log.group('Build the code, and add the data', () =>
      addData(job, order, async ({ signal }: Runtime) => {
        digest = await builder.until(signal).push({ ...recipe, ...draft })
        const image = await home.image(digest)
        return { repository: home, image, variants: image.variants, ownSteps }
      }),
    )
  } finally {
    await removeDraft(builder, order, tag, digest)
  }
}

/** The label makes the draft's digest this run's own, so that deleting it harms no other. */
export function nameDraft(): { tag: string; labels: Labels } {
  const tag = `dvc-build-${randomBytes(8).toString('hex')}`
  return { tag, labels: { [`${labelPrefix}draft`]: tag } }
}

/** Gives the paths of the files among the data that no hash covers. */
export async function pullIntoContext(
  job: Job,
  { source }: Order,
  files: DockerfilePlan,
): Promise<string[]> {
  const { root } = source.checkout
  const refuseIgnored = await ignoreCheck(root, files)
  refuseIgnored.outputs(source.outputs)
  const unverified = new Set((await pullData(job, source, { forImage: true })).unverified)
  const verified = filesOf(root, source.outputs).filter((path) => !unverified.has(path))
  refuseIgnored.files(verified)
  renewBackdated(root, verified)
  return [...unverified].map((path) => join(root, path))
}

/** The further tags of a pushed image are set in the registry, once it has passed every check. */
function namesOf({ plan, tag }: Order): [string, ...string[]] {
  const name = (each: string) => `${plan.repository}:${each}`
  return [name(tag), ...(plan.push ? [] : plan.tags.map(name))]
}

async function removeDraft(
  builder: Builder,
  { home }: Order,
  tag: string,
  digest: string | undefined,
): Promise<void> {
  const name = `${home.name}:${tag}`
  const [isGone] = await Promise.all([
    !digest || home.deleteManifest(digest),
    builder.tidy('rmi', '--no-prune', name),
  ])
  if (!isGone) builder.runtime.log.info(`The registry keeps ${name}, which nothing needs any more`)
}
