// A service of a stack whose work is done when it exits with 0 (docker/cli#5299).
import type { Manager } from '../manager.ts'
import { isJob, type ServiceSpec } from '../model.ts'
import type { Trouble } from './convergence.ts'
import type { Step } from './step.ts'

/** With so long a restart delay, in nanoseconds, a service is a periodic task. */
const periodicDelay = 60e9

export function mayBeOneShot(spec: ServiceSpec): boolean {
  const isRestarted = spec.TaskTemplate.RestartPolicy?.Condition !== 'on-failure'
  return !spec.EndpointSpec?.Ports?.length && (!isRestarted || isMeantToEnd(spec))
}

/** `on-failure` does not say so: servers have it as often as migrations do. */
function isMeantToEnd(spec: ServiceSpec): boolean {
  const { Condition, Delay = 0 } = spec.TaskTemplate.RestartPolicy ?? {}
  return isJob(spec) || Condition === 'none' || Delay >= periodicDelay
}

/** Some service must keep running the release, unless all are plainly meant to end. */
export async function checkOneShots(
  manager: Manager,
  steps: readonly Step[],
): Promise<Trouble | undefined> {
  const oneShots = await manager.observe(
    steps.filter(({ isOneShot }) => isOneShot).map(({ change }) => change.name),
  )
  const ended = oneShots.filter(
    ({ tasks }) => !tasks.some(({ Status }) => Status.State === 'running'),
  )
  const tasksOf = ({ change }: Step) =>
    ended.find(({ service }) => service.Spec.Name === change.name)?.tasks

  const ours = steps.filter(({ change, replicas }) => !change.isSidecar && replicas > 0)
  const server = ours.every(tasksOf) && ours.find(({ spec }) => !isMeantToEnd(spec))
  if (server) {
    const reason = `${server.change.name} has ended, and no other service runs the release. If it is meant to end, give it the restart condition "none"`
    return { reason, tasks: tasksOf(server) ?? [] }
  }
  for (const { service } of ended)
    manager.runtime.log.info(`${service.Spec.Name} has run to its end`)
  return undefined
}
