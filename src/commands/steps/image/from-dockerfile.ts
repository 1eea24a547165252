import { randomBytes } from 'node:crypto'
import { join } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import type { Builder } from '../../../image/build/builder.ts'
import { filesOf, ignoreCheck, renewBackdated } from '../../../image/build/context.ts'
import { countSteps } from '../../../image/build/stages.ts'
import { tryBuild, type Trial } from '../../../image/build/trial.ts'
import { searchRegistry } from '../../../image/files/in-registry.ts'
import type { Image } from '../../../image/image.ts'
import { labelPrefix } from '../../../image/labels.ts'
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
    const build = {
      ...recipe,
      names: namesOf(order),
      labels: labelsFor(job, order, imagePaths),
      kind: 'final',
    } as const
    if (!plan.push) return builder.build(build).then(() => ({ manifest: undefined, imagePaths }))
    const image = await home.image(await builder.push(build))
    await searchAgainIfChanged(job, order, image, trials)
    return { manifest: image.manifest, imagePaths }
  })
}

/** The code is built alone, while the data is fetched. The two meet in the registry. */
export async function buildThenAddData(
  job: Job,
  order: Order,
  files: DockerfilePlan,
): Promise<Made> {
  const { runtime, results } = job
  const { plan, home } = order
  const advice =
    'With data-mode layer the build does not see the data, so the Dockerfile must not copy or read it.'
  const recipe = { ...(await recipeFor(job, order, files)), advice }
  const builder = await openBuilder(job, order)
  if (!plan.push) {
    const imagePaths = new Map<string, string>()
    const build = {
      ...recipe,
      names: namesOf(order),
      labels: labelsFor(job, order, imagePaths),
      kind: 'final',
    } as const
    await runtime.log.group('Build the code, without its data', () => builder.build(build))
    results.cacheHit = true
    return { manifest: undefined, imagePaths }
  }

  // The label makes the draft's digest this run's own, so that deleting it harms no other.
  const tag = `dvc-build-${randomBytes(8).toString('hex')}`
  const draft = {
    names: [`${home.name}:${tag}`],
    labels: { [`${labelPrefix}draft`]: tag },
    kind: 'draft',
  } as const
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

/** Gives the paths of the files among the data that no hash covers. */
async function pullIntoContext(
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

/** The pushed image comes from the trial's cache, unless the context changed or the cache was pruned. */
async function searchAgainIfChanged(
  { runtime, settings }: Job,
  { home, source }: Order,
  { variants, manifest }: Image,
  trials: readonly Trial[],
): Promise<void> {
  const changed = variants.filter(
    ({ config }) =>
      !trials.some(({ diffIds }) => isDeepStrictEqual(diffIds, config.rootfs.diff_ids)),
  )
  if (changed.length === 0) return
  runtime.log.info('The build did not come from the cache, so the pushed image is searched too')
  try {
    const findings = await searchRegistry(
      runtime,
      home,
      changed,
      source.lineage.outputs,
      settings.dataDir,
    )
    acceptFindings(runtime.log, findings.flat())
  } catch (error) {
    if (!(await home.deleteManifest(manifest.digest))) {
      runtime.log.warn(
        `Delete ${home.name}@${manifest.digest}, or the next run will reuse it unchecked.`,
      )
    }
    throw error
  }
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
