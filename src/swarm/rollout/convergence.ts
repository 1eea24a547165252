// Docker's exit status does not tell whether a release works, so the tasks are asked instead.
import { isDeepStrictEqual } from 'node:util'
import { unique } from '../../runtime/collections.ts'
import { isRecordedIn } from '../history.ts'
import { currentTasks, hasEnded, isJob, isPaused, seatOf } from '../model.ts'
import type { Observation, Service, Task, TaskSpec } from '../model.ts'
import { carries } from '../payload.ts'
import { presentGoal, type Goal } from './goal.ts'

export interface Trouble {
  readonly reason: string
  readonly tasks: readonly Task[]
}

export type Verdict =
  | { readonly state: 'running'; readonly tasks: readonly Task[] }
  | { readonly state: 'waiting'; readonly summary: string; readonly obstacles: readonly string[] }
  | ({ readonly state: 'failed' } & Trouble)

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
  const isIntact = goal.entry
    ? isRecordedIn(service.Spec, goal.entry)
    : isSameTemplate(service.Spec.TaskTemplate, goal.template)
  const isUndone = update.startsWith('rollback') && !isIntact
  const isKept = carries(service.Spec, goal.payload) && !isUndone
  // Something else may have changed another part of the template. The release is then in that one.
  const isWanted = (task: Task) =>
    isKept && isSameTemplate(task.Spec, service.Spec.TaskTemplate) && !goal.outdated.has(task.ID)
  const isDone = ({ Status }: Task) => goal.isOneShot && Status.State === 'complete'

  const died = tasks
    .filter((task) => hasEnded(task) && !isDone(task) && !goal.excused.has(task.ID))
    .filter((task) => isWanted(task) || isSameTemplate(task.Spec, goal.template))
  if (died.some((task) => !isForgiven(task, died, tasks, goal)))
    return { state: 'failed', reason: 'a replica stopped', tasks: died }
  if (!isKept) {
    const reason = isUndone
      ? `it was rolled back (${message})`
      : 'something else changed the service'
    return { state: 'failed', reason, tasks: [] }
  }
  if (isJob(service.Spec)) return judgeJob(service, tasks)

  const done = tasks.filter((task) => isWanted(task) && isDone(task))
  // A periodic task has its next run waiting in its seat.
  const current = currentTasks(tasks).filter(
    (task) => !done.some((each) => seatOf(each) === seatOf(task)),
  )
  const up = current.filter((task) => isWanted(task) && task.Status.State === 'running')
  const seats = (some: readonly Task[]) => unique(some.map(seatOf)).length
  const filled = seats([...up, ...done])
  const wanted = service.Spec.Mode.Replicated?.Replicas ?? Math.max(seats([...current, ...done]), 1)
  const isAtRest = !goal.isMoving || update !== 'updating'
  if (filled === wanted && up.length === current.length && isAtRest)
    return { state: 'running', tasks: up }
  if (goal.isOurs && isPaused(service) && !current.every(isWanted)) {
    return { state: 'failed', reason: `Swarm gave up (${message})`, tasks: [] }
  }
  return {
    state: 'waiting',
    summary: `${filled} of ${wanted} replicas run it`,
    obstacles: current.filter((task) => isWanted(task) && !up.includes(task)).map(describeState),
  }
}

/** Swarm gives a dead task up and makes its successor in one step, if it makes one at all. */
function isForgiven(
  task: Task,
  died: readonly Task[],
  tasks: readonly Task[],
  { restarts = 0 }: Goal,
): boolean {
  const inSeat = (other: Task) => seatOf(other) === seatOf(task)
  const goesOn = tasks.some(
    (other) =>
      inSeat(other) &&
      (other.DesiredState !== 'shutdown' ||
        (other.Status.State === 'complete' && !died.includes(other))),
  )
  return goesOn && died.filter(inSeat).length <= restarts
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
  return currentTasks(goal.restarts ? [] : earlier).filter(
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
