// Docker's exit status does not tell whether a release works, so the tasks are asked instead.
import { splitReference } from '../image/reference.ts'
import { containerOf, currentTasks, variableOf } from './model.ts'
import type { ContainerSpec, Observation, Task } from './model.ts'

/** What the replicas are meant to run. */
export interface Goal {
  readonly image: string
  readonly variables: Readonly<Record<string, string | undefined>>
}

export type Verdict =
  | { readonly state: 'running'; readonly tasks: readonly Task[] }
  | { readonly state: 'waiting'; readonly summary: string; readonly obstacles: readonly string[] }
  | { readonly state: 'failed'; readonly reason: string; readonly tasks: readonly Task[] }

export function meets(container: ContainerSpec, { image, variables }: Goal): boolean {
  const identity = (reference: string) => splitReference(reference).digest ?? reference
  return (
    identity(container.Image) === identity(image) &&
    Object.entries(variables).every(([name, value]) => variableOf(container, name) === value)
  )
}

/** Whether a task stopped by itself. One that Swarm stopped ends as `shutdown`. */
export function hasDied({ Status }: Task): boolean {
  return ['failed', 'rejected', 'complete'].includes(Status.State)
}

/**
 * A task with a health check counts as `running` only once it is healthy, and fails when it no
 * longer is. Deaths among `excused` are from before this rollout, and say nothing about it.
 */
export function judge(
  { service, tasks }: Observation,
  goal: Goal,
  excused: ReadonlySet<string>,
): Verdict {
  const isGoal = (task: Task) => meets(task.Spec.ContainerSpec, goal)
  const died = tasks.filter((task) => isGoal(task) && hasDied(task) && !excused.has(task.ID))
  if (died.length > 0) return { state: 'failed', reason: 'a replica stopped', tasks: died }

  const update = service.UpdateStatus?.State ?? 'completed'
  const message = service.UpdateStatus?.Message ?? update
  if (!meets(containerOf(service), goal)) {
    const reason = update.startsWith('rollback')
      ? `it was rolled back (${message})`
      : 'something else changed the service'
    return { state: 'failed', reason, tasks: [] }
  }

  const current = currentTasks(tasks)
  const wanted = service.Spec.Mode.Replicated?.Replicas ?? Math.max(current.length, 1)
  const up = current.filter((task) => isGoal(task) && task.Status.State === 'running')
  if (up.length === wanted && current.length === wanted) return { state: 'running', tasks: up }
  if (update.endsWith('paused') && !current.every(isGoal)) {
    return { state: 'failed', reason: `Swarm gave up (${message})`, tasks: [] }
  }
  return {
    state: 'waiting',
    summary: `${up.length} of ${wanted} replicas run it`,
    obstacles: current.filter((task) => isGoal(task) && !up.includes(task)).map(describeState),
  }
}

export function describeState({ Slot, Status }: Task): string {
  const replica = Slot ? `replica ${Slot}` : 'a replica'
  return `${replica} is ${Status.State}${Status.Err ? `: ${Status.Err}` : ''}`
}
