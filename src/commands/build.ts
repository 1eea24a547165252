import { openCheckout } from '../git/checkout.ts'
import type { Job } from './host.ts'
import { planImage, pullAndBuild } from './steps/build-image.ts'
import { readSource } from './steps/read-source.ts'

export async function build(job: Job): Promise<void> {
  const { runtime, settings, host } = job
  const checkout = await openCheckout(runtime, settings.workingDirectory)
  const plan = planImage(settings, checkout, settings.push ?? !host.proposal)
  await pullAndBuild(job, await readSource(job, checkout), plan)
}
