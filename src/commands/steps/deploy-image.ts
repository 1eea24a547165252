import type { Lineage } from '../../dvc/lineage.ts'
import type { Checkout } from '../../git/checkout.ts'
import type { Login } from '../../image/docker-config.ts'
import { identityVariables } from '../../image/labels.ts'
import { formatReference, pinned, splitReference, type Reference } from '../../image/reference.ts'
import { Failure, UsageError } from '../../runtime/errors.ts'
import { parseConnection, type Connection } from '../../swarm/connection/connection.ts'
import { withManager } from '../../swarm/manager.ts'
import { containerOf } from '../../swarm/model.ts'
import { checkDeployable, rollOut } from '../../swarm/rollout.ts'
import type { Job } from '../host.ts'

export interface Destination {
  readonly service: string
  readonly connection: Connection
}

export type DeployPlan = Destination | { readonly skippedBecause: string }

/** Only a run that deploys looks at the connection settings: a fork has no secrets. */
export function planDeploy({ settings, host }: Job, checkout: Checkout): DeployPlan {
  const { service, deploy } = settings
  if (deploy === 'false') return { skippedBecause: 'deploy is false' }
  if (!service) {
    if (deploy === 'auto') return { skippedBecause: 'service is not set' }
    throw new UsageError('deploy is true, but service is not set. Name the service to update.')
  }
  const skippedBecause = deploy === 'auto' && host.holdsBack(checkout)
  if (skippedBecause) return { skippedBecause }
  if (settings.push === false) {
    throw new UsageError(
      'push is false, but this run deploys, and the nodes need the image in a registry. ' +
        'Remove push, or set deploy to false.',
    )
  }
  return { service, connection: parseConnection(settings) }
}

export function deployImage(
  { runtime, settings, results }: Job,
  destination: Destination,
  release: { image: Reference; lineage: Lineage; login: Login | undefined },
): Promise<void> {
  const goal = {
    image: formatReference(release.image),
    variables: identityVariables(release.lineage),
  }
  return runtime.log.group(`Roll out to ${destination.service}`, () =>
    withManager(runtime, destination.connection, release.login, async (manager) => {
      const service = await manager.findService(destination.service)
      checkDeployable(service)
      results.previousImage = pinned(splitReference(containerOf(service).Image))

      const rollout = await rollOut(manager, service, { ...settings, goal })
      results.result = rollout.result
      if ('message' in rollout) throw new Failure(rollout.message)
      runtime.log.info(`${destination.service} runs ${goal.image}`)
    }),
  )
}
