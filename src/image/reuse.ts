import type { Runtime } from '../runtime/runtime.ts'
import { labelsOf, type Image } from './image.ts'
import { recipeLabel } from './labels.ts'
import { digestOf } from './oci.ts'
import type { Repository } from './registry/repository.ts'

/** Stands for all that decides an image's content and that its tag does not tell. */
export function fingerprint(ingredients: object): string {
  return `v1:${digestOf(JSON.stringify(ingredients))}`
}

/** The image that already has this tag, if it was made from the same recipe. */
export async function findReusable(
  { log }: Runtime,
  repository: Repository,
  tag: string,
  recipe: string,
): Promise<Image | undefined> {
  const image = await repository.findImage(tag)
  if (!image) return undefined
  const name = `${repository.name}:${tag}`
  if (image.variants.every((variant) => labelsOf(variant)[recipeLabel] === recipe)) {
    log.info(`${name} is already in the registry, made from the same recipe. Reusing it.`)
    return image
  }
  log.warn(
    `${name} exists, but was made with another Dockerfile or other image settings. It is built ` +
      `again, and the tag moves away from ${image.manifest.digest}.`,
  )
  return undefined
}
