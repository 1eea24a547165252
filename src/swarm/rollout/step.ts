import { currentTasks, isJob, isPaused, type ServiceSpec } from '../model.ts'
import { applied, isMet, type Change } from './change.ts'
import { isRunning } from './convergence.ts'
import type { Standing } from './standing.ts'

/** A change, set against the service as the run found it. */
export interface Step {
  readonly change: Change
  /** Undefined for a service that does not exist yet. */
  readonly standing: Standing | undefined
  /** The service as it is to be. */
  readonly spec: ServiceSpec
  readonly replicas: number
  readonly needsWrite: boolean
  readonly isOneShot: boolean
}

export function stepsOf(changes: readonly Change[], standings: readonly Standing[]): Step[] {
  return changes.map((change) => {
    const standing = standings.find(({ service }) => service.Spec.Name === change.name)
    const present = standing?.service.Spec ?? change.spec
    if (!present) throw new Error(`${change.name} neither exists nor has a spec`)
    const spec = applied(change, present)
    const tasks = currentTasks(standing?.tasks ?? [])
    // Only a write gets an update going that Swarm has paused.
    const isStuck = standing !== undefined && isPaused(standing.service) && !isRunning(standing)
    return {
      change,
      standing,
      spec,
      replicas: spec.Mode.Replicated
        ? (spec.Mode.Replicated.Replicas ?? 1)
        : Math.max(tasks.length, 1),
      needsWrite: !standing || !isMet(change, present) || isStuck,
      isOneShot: isJob(spec) || (changes.length > 1 && tasks.length === 0 && looksOneShot(spec)),
    }
  })
}

/** A server often has a restart policy too, and its exit with 0 is no success (docker/cli#5299). */
function looksOneShot({ TaskTemplate, EndpointSpec }: ServiceSpec): boolean {
  const restarts = TaskTemplate.RestartPolicy?.Condition ?? 'any'
  return restarts !== 'any' && !EndpointSpec?.Ports?.length
}
