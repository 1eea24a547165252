import { openCheckout } from '../git/checkout.ts'
import type { Job } from './host.ts'
import { pullData } from './steps/pull-data.ts'
import { readSource } from './steps/read-source.ts'

export async function pull(job: Job): Promise<void> {
  const checkout = await openCheckout(job.runtime, job.settings.workingDirectory)
  await pullData(job, await readSource(job, checkout))
}
