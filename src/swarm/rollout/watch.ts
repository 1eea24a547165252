import { formatDuration } from '../../runtime/format.ts'
import { pause } from '../../runtime/pause.ts'
import type { Manager } from '../manager.ts'
import { takesTasks, type Observation } from '../model.ts'
import { judge, vanished, type Trouble, type Verdict } from './convergence.ts'
import type { Goal } from './goal.ts'
import { stallAdvice, updateDelay } from './safety.ts'
import type { SmokeCheck } from './smoke.ts'

export interface Patience {
  /** Milliseconds without progress after which a rollout has failed. */
  readonly timeout: number
  readonly stableFor: number
}

type Underway = Exclude<Verdict, { state: 'failed' }>

interface Sighting extends Observation {
  readonly goal: Goal
  readonly verdict: Underway
}

export const pollInterval = 250

/**
 * Waits until the same tasks have met their goals for `stableFor`, and still do after the smoke
 * check has passed. Gives what went wrong, if anything did.
 */
export async function watch(
  manager: Manager,
  goals: readonly Goal[],
  { timeout, stableFor }: Patience,
  smoke?: SmokeCheck,
): Promise<Trouble | undefined> {
  const states = new Set<string>()
  let sightings: readonly Sighting[] = []
  let lastProgress = performance.now()
  let steady = { tasks: '', since: 0, smoked: false }

  for (;;) {
    const earlier = sightings
    const asked = performance.now()
    const seen = await look(manager, goals, earlier)
    if ('reason' in seen) return seen
    sightings = seen
    const now = performance.now()

    const state = describe(sightings)
    if (earlier.length === 0 || state !== describe(earlier)) manager.runtime.log.info(state)
    // Going round in circles is no progress.
    if (!states.has(state)) lastProgress = now
    states.add(state)

    const tasks = runningTasks(sightings)
    if (tasks === undefined || tasks !== steady.tasks) {
      const patience =
        timeout + Math.max(...sightings.map(({ service }) => updateDelay(service.Spec)))
      if (now - lastProgress > patience) return stalled(sightings, timeout)
      steady = { tasks: tasks ?? '', since: now - timeAlreadyUp(manager, sightings), smoked: false }
    }
    // A slow answer vouches only for the moment at which it was asked for.
    const overtime = Math.max(0, asked - steady.since) - stableFor
    if (tasks !== undefined && overtime >= 0) {
      if (!smoke || steady.smoked) return undefined
      const objection = await smoke()
      if (objection && Math.min(overtime, now - lastProgress) >= objection.patience) {
        return { reason: objection.reason, tasks: [] }
      }
      steady.smoked = !objection
    }
    await pause(manager.runtime, pollInterval)
  }
}

async function look(
  manager: Manager,
  goals: readonly Goal[],
  earlier: readonly Sighting[],
): Promise<Sighting[] | Trouble> {
  const observations = await manager.observe(goals.map(({ name }) => name))
  const sightings: Sighting[] = []
  for (const [index, goal] of goals.entries()) {
    const observation = observations[index] as Observation
    const about = (reason: string) => (goals.length > 1 ? `in ${goal.name}, ${reason}` : reason)
    const gone = vanished(earlier[index]?.tasks ?? [], observation.tasks, goal)
    // A task that left with its node is no fault of the release.
    const nodes = gone.length > 0 ? (await manager.nodes()).filter(takesTasks) : []
    if (gone.some(({ NodeID }) => nodes.some(({ ID }) => ID === NodeID))) {
      const reason = "a replica stopped, and the Swarm's task history is too short to say why"
      return { reason: about(reason), tasks: [] }
    }
    const verdict = judge(observation, goal)
    if (verdict.state === 'failed') return { ...verdict, reason: about(verdict.reason) }
    sightings.push({ ...observation, goal, verdict })
  }
  return sightings
}

/** Names the tasks, once every service runs. */
function runningTasks(sightings: readonly Sighting[]): string | undefined {
  const ids: string[] = []
  for (const { verdict } of sightings) {
    if (verdict.state === 'waiting') return undefined
    ids.push(...verdict.tasks.map(({ ID }) => ID))
  }
  return `tasks ${ids.sort().join()}`
}

/** Replicas that this run did not start need not prove themselves again. */
function timeAlreadyUp({ engine }: Manager, sightings: readonly Sighting[]): number {
  const ages = sightings.flatMap(({ goal, verdict }) =>
    verdict.state === 'running'
      ? verdict.tasks.map(({ UpdatedAt }) =>
          goal.isOurs ? 0 : engine.now() - Date.parse(UpdatedAt),
        )
      : [0],
  )
  return Math.max(0, Math.min(...ages))
}

function describe(sightings: readonly Sighting[]): string {
  const waiting = sightings.flatMap(({ goal, verdict }) => {
    if (verdict.state === 'running') return []
    const text = [verdict.summary, ...verdict.obstacles.toSorted()].join('; ')
    return sightings.length > 1 ? `${goal.name}: ${text}` : text
  })
  return waiting.join('. ') || 'Every replica runs it'
}

function stalled(sightings: readonly Sighting[], timeout: number): Trouble {
  const advice = sightings.flatMap((each) => stallAdvice(each) ?? [])
  const reason = `there was no progress for ${formatDuration(timeout)} (${describe(sightings)})`
  const tasks = sightings.flatMap(({ tasks, verdict }) =>
    verdict.state === 'waiting' ? tasks.filter(({ Status }) => Status.State === 'starting') : [],
  )
  return { reason: [reason, ...advice].join('. '), tasks }
}
