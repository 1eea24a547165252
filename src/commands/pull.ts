import type { Job } from './host.ts'
import { pullData } from './steps/pull-data.ts'
import { readSource } from './steps/read-source.ts'
import { openTrustedCheckout } from './steps/trusted-checkout.ts'

export async function pull(job: Job): Promise<void> {
  const checkout = await openTrustedCheckout(job)
  await pullData(job, await readSource(job, checkout))
}
