import { openCheckout } from '../git/checkout.ts'
import type { Job } from './host.ts'
import { readSource } from './steps/read-source.ts'

export async function lineage(job: Job): Promise<void> {
  await readSource(job, await openCheckout(job.runtime, job.settings.workingDirectory))
}
