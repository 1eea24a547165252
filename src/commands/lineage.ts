import { openCheckout } from '../git/checkout.ts'
import { namesImage, splitReference } from '../image/reference.ts'
import type { Job } from './host.ts'
import { readRelease } from './steps/read-release.ts'
import { readSource } from './steps/read-source.ts'

export async function lineage(job: Job): Promise<void> {
  const { runtime, settings } = job
  const image = splitReference(settings.image ?? '')
  if (namesImage(image)) await readRelease(job, image)
  else await readSource(job, await openCheckout(runtime, settings.workingDirectory))
}
