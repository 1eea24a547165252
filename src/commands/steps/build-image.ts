import { readFileSync, statSync } from 'node:fs'
import { join, relative, resolve } from 'node:path'
import { releaseTag } from '../../dvc/lineage.ts'
import type { Checkout } from '../../git/checkout.ts'
import { buildImage } from '../../image/build.ts'
import type { Login } from '../../image/docker-config.ts'
import { identityLabels, identityVariables, recipeLabel } from '../../image/labels.ts'
import { formatReference, pinned, splitReference, type Reference } from '../../image/reference.ts'
import { Repository } from '../../image/registry/repository.ts'
import { findReusable, fingerprint } from '../../image/reuse.ts'
import { UsageError } from '../../runtime/errors.ts'
import type { Settings } from '../../settings/settings.ts'
import type { Job } from '../host.ts'
import { pullData } from './pull-data.ts'
import { listOutputs, type Source } from './read-source.ts'
import { registryAccess } from './registry-access.ts'

export interface ImagePlan {
  readonly repository: string
  readonly context: string
  readonly dockerfile: string
  readonly login: Login | undefined
  readonly push: boolean
}

/** Checks the image settings, so that a mistake in them costs no download. */
export function planImage(settings: Settings, checkout: Checkout, push: boolean): ImagePlan {
  const { image, registryUsername: username, registryPassword: password } = settings
  if (!image) {
    throw new UsageError('image is not set. Set it like registry.example.com/model-api.')
  }
  const { repository } = splitReference(image)
  if (repository !== image) {
    throw new UsageError(
      `image: "${image}" has a tag or digest, but each release makes its own. Write "${repository}".`,
    )
  }
  // A fork's pull request has the user's name but not the secret, and does not push.
  if (push && !username !== !password) {
    throw new UsageError(
      `${username ? 'registry-password' : 'registry-username'} is empty. Set both, or neither ` +
        'to use the login that Docker already has.',
    )
  }
  const here = join(checkout.root, checkout.folder)
  const context = resolve(here, settings.context)
  if (!statSync(context, { throwIfNoEntry: false })?.isDirectory()) {
    throw new UsageError(`context: ${context} is not a folder. Name the folder to build.`)
  }
  const dockerfile = resolve(here, settings.dockerfile ?? join(context, 'Dockerfile'))
  if (!statSync(dockerfile, { throwIfNoEntry: false })?.isFile()) {
    throw new UsageError(`There is no Dockerfile at ${dockerfile}. Add one, or set dockerfile.`)
  }
  const login = username && password ? { repository, username, password } : undefined
  return { repository, context, dockerfile, login, push }
}

/** Pulls the data, builds the image around it, and pushes it if the plan says so. */
export async function pullAndBuild(job: Job, source: Source, plan: ImagePlan): Promise<Reference> {
  const { runtime, settings, results } = job
  const { checkout, lineage } = source
  if (!source.chosen && source.outputs.length > 1) {
    throw new UsageError(
      `The project has several outputs, and a training set must not reach a registry by ` +
        `default:\n${listOutputs(lineage)}\nName the ones to ship in targets ("." is all of ` +
        'them), or mark the model in dvc.yaml as an artifact of "type: model".',
    )
  }
  const tagged = { repository: plan.repository, tag: releaseTag(lineage) }
  const recipe = fingerprint([
    lineage.dataDigest,
    relative(checkout.root, plan.context),
    readFileSync(plan.dockerfile, 'utf8'),
    settings.buildArgs,
  ])
  if (plan.push && !lineage.dirty) {
    const repository = new Repository(
      runtime,
      plan.repository,
      registryAccess(settings, plan.repository),
      'push',
    )
    const earlier = await findReusable(runtime, repository, tagged.tag, recipe)
    if (earlier) {
      const image = { ...tagged, digest: earlier.manifest.digest }
      Object.assign(results, { digest: image.digest, image: pinned(image), cacheHit: true })
      return image
    }
  }
  const { cacheDir, unverified } = await pullData(job, source, { forImage: true })

  return runtime.log.group(plan.push ? 'Build and push the image' : 'Build the image', async () => {
    const digest = await buildImage(runtime, {
      ...plan,
      name: formatReference(tagged),
      buildArgs: settings.buildArgs ?? [],
      environment: identityVariables(lineage),
      labels: { ...identityLabels(lineage, checkout.committedAt), [recipeLabel]: recipe },
      hidden: [cacheDir, ...unverified.map((path) => join(checkout.root, path))],
    })
    const image = { ...tagged, digest }
    results.digest = digest ?? ''
    results.image = digest ? pinned(image) : ''
    runtime.log.info(`${digest ? 'Pushed' : 'Built, and did not push,'} ${formatReference(image)}`)
    return image
  })
}
