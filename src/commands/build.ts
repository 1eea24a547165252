import type { Job } from './host.ts'
import { pullAndBuild } from './steps/build-image.ts'
import { planImage } from './steps/plan-image.ts'
import { readSource } from './steps/read-source.ts'
import { openTrustedCheckout } from './steps/trusted-checkout.ts'

export async function build(job: Job): Promise<void> {
  const { settings, host } = job
  const checkout = await openTrustedCheckout(job)
  const plan = planImage(settings, checkout, settings.push ?? !host.proposal)
  await pullAndBuild(job, await readSource(job, checkout), plan)
}
