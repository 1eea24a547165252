import { openCheckout } from '../git/checkout.ts'
import { withManager } from '../swarm/manager.ts'
import type { Job } from './host.ts'
import { planImage, pullAndBuild } from './steps/build-image.ts'
import { deployImage } from './steps/deploy-image.ts'
import { checkDestination, planDeploy } from './steps/destination.ts'
import { reporting } from './steps/publish-report.ts'
import { readSource } from './steps/read-source.ts'

export function release(job: Job): Promise<void> {
  const { runtime, settings, host, results } = job
  return reporting(job, async (compareFrom) => {
    const checkout = await openCheckout(runtime, settings.workingDirectory)
    const deploy = planDeploy(job, checkout)
    const deploys = 'target' in deploy
    const plan = planImage(settings, checkout, settings.push ?? (deploys || !host.proposal))
    const source = await readSource(job, checkout)
    compareFrom(source)

    if (!deploys) {
      await pullAndBuild(job, source, plan)
      runtime.log.info(`Not deploying: ${deploy.skippedBecause}.`)
      results.result = 'skipped'
      return undefined
    }
    // The Swarm comes first: a wrong key or name should not cost a download and a build.
    return withManager(runtime, deploy.connection, async (manager) => {
      await checkDestination(manager, deploy)
      const image = await pullAndBuild(job, source, plan)
      return deployImage(job, manager, deploy, { image, lineage: source.lineage, checkout })
    })
  })
}
