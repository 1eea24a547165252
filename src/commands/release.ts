import { openCheckout } from '../git/checkout.ts'
import type { Job } from './host.ts'
import { planImage, pullAndBuild } from './steps/build-image.ts'
import { deployImage, planDeploy } from './steps/deploy-image.ts'
import { publishReport } from './steps/publish-report.ts'
import { readSource, type Source } from './steps/read-source.ts'

export async function release(job: Job): Promise<void> {
  const { runtime, settings, host, results } = job
  let source: Source | undefined
  try {
    const checkout = await openCheckout(runtime, settings.workingDirectory)
    const deploy = planDeploy(job, checkout)
    const deploys = 'service' in deploy
    const plan = planImage(settings, checkout, settings.push ?? (deploys || !host.proposal))

    source = await readSource(job, checkout)
    const image = await pullAndBuild(job, source, plan)
    if (deploys) {
      await deployImage(job, deploy, { image, lineage: source.lineage, login: plan.login })
    } else {
      runtime.log.info(`Not deploying: ${deploy.skippedBecause}.`)
      results.result = 'skipped'
    }
  } catch (error) {
    await publishReport(job, source, error)
    throw error
  }
  await publishReport(job, source)
}
