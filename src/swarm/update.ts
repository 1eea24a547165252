import { formatDuration } from '../runtime/format.ts'
import type { Goal } from './convergence.ts'
import type { ServiceSpec } from './model.ts'

const nanosecondsPerMillisecond = 1e6

/** Time for us to notice a death and undo the update before Swarm moves on. */
const reactionTime = 2000

export function updateOptions({ image, variables }: Goal): string[] {
  return [
    `--image=${image}`,
    // The digest is already known, and the manager need not be able to reach the registry.
    '--no-resolve-image',
    '--with-registry-auth',
    ...Object.entries(variables).map(([name, value]) => `--env-add=${name}=${value ?? ''}`),
  ]
}

/**
 * Swarm replaces the next replica as soon as one has started, so a release that crashes a moment
 * later takes them all down. Only the update delay holds it back.
 */
export function safetyOptions({ Mode, UpdateConfig }: ServiceSpec, stableFor: number): string[] {
  const replicas = Mode.Replicated?.Replicas
  if (replicas !== undefined && replicas < 2) return []
  const { Parallelism = 1, Delay = 0 } = UpdateConfig ?? { Parallelism: 1 }
  const allAtOnce = Parallelism === 0 || Parallelism >= (replicas ?? 2)
  const delay = stableFor + reactionTime
  return [
    ...(allAtOnce ? ['--update-parallelism=1'] : []),
    ...(Delay < delay * nanosecondsPerMillisecond
      ? [`--update-delay=${formatDuration(delay)}`]
      : []),
  ]
}

/** How long Swarm stands still between two replicas, which is no lack of progress. */
export function updateDelay({ UpdateConfig, RollbackConfig }: ServiceSpec): number {
  return Math.max(UpdateConfig?.Delay ?? 0, RollbackConfig?.Delay ?? 0) / nanosecondsPerMillisecond
}
