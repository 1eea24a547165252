import { parseConnection } from '../swarm/connection/connection.ts'
import { withManager } from '../swarm/manager.ts'
import type { Job } from './host.ts'
import { requireTarget } from './steps/destination.ts'
import { reporting } from './steps/publish-report.ts'
import { readSource } from './steps/read-source.ts'
import { orWarn } from './steps/review/inquiry.ts'
import { readLive } from './steps/review/live.ts'
import { reviewSource } from './steps/review/review.ts'
import { openTrustedCheckout } from './steps/trusted-checkout.ts'

export function plan(job: Job): Promise<void> {
  const { runtime, settings, results } = job
  return reporting(job, async (draft) => {
    const swarm = settings.host
      ? { target: requireTarget(settings), connection: parseConnection(settings) }
      : undefined
    draft.checkout = await openTrustedCheckout(job)
    const inquiry = { ...draft, job, source: await readSource(job, draft.checkout) }
    const live =
      swarm &&
      (await orWarn(inquiry, 'The live release is unknown.', () =>
        withManager(runtime, swarm.connection, (manager) => readLive(manager, swarm.target)),
      ))
    await reviewSource(inquiry, { checksPush: true, live })
    results.result = 'skipped'
    return undefined
  })
}
