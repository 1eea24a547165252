import { hasWorked, isRecordedIn, readHistory } from '../history.ts'
import type { Author, Entry, History, Unproven } from '../history.ts'
import { containerOf, type Observation, type ServiceSpec } from '../model.ts'
import { carries, isSamePayload, payloadOf, withPayload } from '../payload.ts'
import type { Change } from './change.ts'
import { isRunning } from './convergence.ts'

/** How a run finds a service, once it holds the lock. */
export interface Standing extends Observation {
  readonly history: History
  /** Set if the service is on a release that an earlier run left unproven. */
  readonly unproven: Unproven | undefined
  /** What to restore: the present spec, or the one from before that unproven release. */
  readonly baseline: ServiceSpec
}

export function standingOf(observation: Observation, marked: Unproven | undefined): Standing {
  const { Spec, PreviousSpec } = observation.service
  const history = readHistory(observation.service, marked)
  const suspect = history.find(({ id }) => id === marked?.id)
  if (!suspect || !isRecordedIn(Spec, suspect.id) || !carries(Spec, suspect)) {
    return { ...observation, history, unproven: undefined, baseline: Spec }
  }
  const good = history.find(hasWorked)
  const baseline =
    !good || (PreviousSpec && carries(PreviousSpec, good))
      ? (PreviousSpec ?? Spec)
      : withPayload(Spec, good)
  return { ...observation, history, unproven: marked, baseline }
}

/** An unproven release that has not reached every replica, and that nobody watches any more. */
export function isHalfUpdated(standing: Standing): boolean {
  return standing.unproven !== undefined && !isRunning(standing)
}

/** Later than every entry, whatever this machine's clock says: a stack's are merged by time. */
export function nextTime(standings: readonly Standing[], now: number): number {
  const times = standings.flatMap(({ history }) => history.map(({ time }) => Date.parse(time) + 2))
  return Math.max(now, ...times.filter(Number.isFinite))
}

/** The history with a change on top, and beneath it what was running if something else deployed that. */
export function historyAfter(
  standing: Standing | undefined,
  change: Change,
  author: Author & Pick<Entry, 'raisedDelay'>,
  time: number,
): History {
  const at = (moment: number) => new Date(moment).toISOString()
  const { payload, isSidecar } = change
  const entry: Entry = { ...author, time: at(time), ...payload, isSidecar, result: 'deployed' }
  if (!standing) return [entry]

  let { history } = standing
  const present = payloadOf(containerOf(standing.service), { withFiles: Boolean(entry.files) })
  const last = history.find(hasWorked)
  if (!standing.unproven && !(last && isSamePayload(last, present)) && isRunning(standing)) {
    const id = `before-${author.id}`
    history = [{ id, time: at(time - 1), ...present, isSidecar, result: 'found' }, ...history]
  }
  if (author.command !== 'rollback') return [entry, ...history]
  const left = history.filter((old) => hasWorked(old) && isSamePayload(old, present))
  return [{ ...entry, withdraws: left.map(({ id }) => id) }, ...history]
}
