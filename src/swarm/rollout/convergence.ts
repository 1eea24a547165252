// Docker's exit status does not tell whether a release works, so the tasks are asked instead.
import { isDeepStrictEqual } from 'node:util'
import { unique } from '../../runtime/collections.ts'
import { containerOf, currentTasks, hasEnded, isJob, isPaused, seatOf } from '../model.ts'
import type { Observation, Service, Task, TaskSpec } from '../model.ts'
import { carries, payloadOf, type Payload } from '../payload.ts'

/** What the replicas of one service are meant to run. */
export interface Goal {
  readonly name: string
  readonly payload: Payload
  readonly template: TaskSpec
  /** Whether this run started the update, so that Swarm's account of it is about this goal. */
  readonly isOurs: boolean
  /** Tasks that had ended before, and say nothing about it. */
  readonly excused: ReadonlySet<string>
  /** Tasks that Swarm will replace, although their spec is the right one. */
  readonly outdated: ReadonlySet<string>
  /** Whether a task that exits with 0 has done its work. */
  readonly isOneShot: boolean
}

export interface Trouble {
  readonly reason: string
  readonly tasks: readonly Task[]
}

export type Verdict =
  | { readonly state: 'running'; readonly tasks: readonly Task[] }
  | { readonly state: 'waiting'; readonly summary: string; readonly obstacles: readonly string[] }
  | ({ readonly state: 'failed' } & Trouble)

/** That a service runs what it is set to at this moment. */
export function presentGoal({ service, tasks }: Observation): Goal {
  return {
    name: service.Spec.Name,
    payload: payloadOf(containerOf(service)),
    template: service.Spec.TaskTemplate,
    isOurs: false,
    excused: new Set(tasks.filter(hasEnded).map(({ ID }) => ID)),
    outdated: new Set(),
    isOneShot: false,
  }
}

/** Placement is left out, since Swarm keeps a task that still fits. */
export function isSameTemplate(a: TaskSpec, b: TaskSpec): boolean {
  const keys = [
    'ContainerSpec',
    'Resources',
    'RestartPolicy',
    'Networks',
    'LogDriver',
    'ForceUpdate',
  ] as const
  return keys.every((key) => isDeepStrictEqual(a[key], b[key]))
}

/** A task with a health check is `running` only once it is healthy, and fails when it no longer is. */
export function judge({ service, tasks }: Observation, goal: Goal): Verdict {
  const { State: update = '', Message: message = update } = service.UpdateStatus ?? {}
  const isUndone =
    update.startsWith('rollback') && !isSameTemplate(service.Spec.TaskTemplate, goal.template)
  const isKept = carries(service.Spec, goal.payload) && !isUndone
  // Something else may have changed another part of the template. The release is then in that one.
  const isWanted = (task: Task) =>
    isKept && isSameTemplate(task.Spec, service.Spec.TaskTemplate) && !goal.outdated.has(task.ID)
  const isDone = ({ Status }: Task) => goal.isOneShot && Status.State === 'complete'

  const died = tasks
    .filter((task) => hasEnded(task) && !isDone(task) && !goal.excused.has(task.ID))
    .filter((task) => isWanted(task) || isSameTemplate(task.Spec, goal.template))
  if (died.length > 0) return { state: 'failed', reason: 'a replica stopped', tasks: died }
  if (!isKept) {
    const reason = isUndone
      ? `it was rolled back (${message})`
      : 'something else changed the service'
    return { state: 'failed', reason, tasks: [] }
  }
  if (isJob(service.Spec)) return judgeJob(service, tasks)

  const current = currentTasks(tasks).filter((task) => !isDone(task))
  const up = current.filter((task) => isWanted(task) && task.Status.State === 'running')
  const done = tasks.filter((task) => isWanted(task) && isDone(task))
  const seats = (some: readonly Task[]) => unique(some.map(seatOf)).length
  const filled = seats([...up, ...done])
  const wanted = service.Spec.Mode.Replicated?.Replicas ?? Math.max(seats([...current, ...done]), 1)
  if (filled === wanted && up.length === current.length) return { state: 'running', tasks: up }
  if (goal.isOurs && isPaused(service) && !current.every(isWanted)) {
    return { state: 'failed', reason: `Swarm gave up (${message})`, tasks: [] }
  }
  return {
    state: 'waiting',
    summary: `${filled} of ${wanted} replicas run it`,
    obstacles: current.filter((task) => isWanted(task) && !up.includes(task)).map(describeState),
  }
}

function judgeJob({ Spec, JobStatus }: Service, tasks: readonly Task[]): Verdict {
  const round = tasks.filter((task) => task.JobIteration?.Index === JobStatus?.JobIteration.Index)
  const done = round.filter(({ Status }) => Status.State === 'complete')
  const wanted =
    Spec.Mode.ReplicatedJob?.TotalCompletions ?? Math.max(unique(round.map(seatOf)).length, 1)
  if (done.length >= wanted) return { state: 'running', tasks: [] }
  return {
    state: 'waiting',
    summary: `${done.length} of ${wanted} tasks have completed`,
    obstacles: round.filter((task) => !hasEnded(task)).map(describeState),
  }
}

export function isRunning(observation: Observation): boolean {
  return judge(observation, presentGoal(observation)).state === 'running'
}

/**
 * With a short task history, Swarm forgets a dead task before anyone sees it. These are the tasks
 * that ran the goal a moment ago, are gone, and have a successor with the same spec.
 */
export function vanished(earlier: readonly Task[], now: readonly Task[], goal: Goal): Task[] {
  return currentTasks(earlier).filter(
    (old) =>
      isSameTemplate(old.Spec, goal.template) &&
      !goal.outdated.has(old.ID) &&
      !now.some(({ ID }) => ID === old.ID) &&
      now.some((task) => seatOf(task) === seatOf(old) && isSameTemplate(task.Spec, old.Spec)),
  )
}

export function replicaName({ Slot }: Task): string {
  return Slot ? `replica ${Slot}` : 'a replica'
}

function describeState(task: Task): string {
  const { State, Err } = task.Status
  return `${replicaName(task)} is ${State}${Err ? `: ${Err}` : ''}`
}
