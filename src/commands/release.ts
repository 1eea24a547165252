import { withManager } from '../swarm/manager.ts'
import type { Job } from './host.ts'
import { pullAndBuild } from './steps/build-image.ts'
import { deployImage } from './steps/deploy-image.ts'
import { checkDestination, planDeploy } from './steps/destination.ts'
import { planImage } from './steps/plan-image.ts'
import { reporting } from './steps/publish-report.ts'
import { readSource } from './steps/read-source.ts'
import { readLive } from './steps/review/live.ts'
import { reviewSource } from './steps/review/review.ts'
import { openTrustedCheckout } from './steps/trusted-checkout.ts'

export function release(job: Job): Promise<void> {
  const { runtime, settings, host, results } = job
  return reporting(job, async (draft) => {
    const checkout = (draft.checkout = await openTrustedCheckout(job))
    const deploy = planDeploy(job, checkout)
    const deploys = 'target' in deploy
    if (deploys) draft.aim = 'deploy'
    const plan = planImage(settings, checkout, settings.push ?? (deploys || !host.proposal))
    const source = await readSource(job, checkout)
    const inquiry = { ...draft, job, source }
    const checksPush = host.proposal !== undefined
    const isReviewed = checksPush || settings.gates !== undefined || settings.base !== undefined

    if (!deploys) {
      if (isReviewed) await reviewSource(inquiry, { checksPush })
      await pullAndBuild(job, source, plan)
      runtime.log.info(`Not deploying: ${deploy.skippedBecause}.`)
      results.result = 'skipped'
      return undefined
    }
    // The Swarm comes first: a wrong key or name should not cost a download and a build.
    return withManager(runtime, deploy.connection, async (manager) => {
      await checkDestination(manager, deploy)
      if (isReviewed) {
        const live = await readLive(manager, deploy.target)
        await reviewSource(inquiry, { checksPush, replaces: live?.dataHash && live.commit })
      }
      const image = await pullAndBuild(job, source, plan)
      return deployImage(job, manager, deploy, { image, lineage: source.lineage, checkout })
    })
  })
}
