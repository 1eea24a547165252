import { formatDuration, lastLines, listLines } from '../runtime/format.ts'
import { pause } from '../runtime/pause.ts'
import { judge, type Goal, type Verdict } from './convergence.ts'
import type { Manager } from './manager.ts'
import type { Service, Task } from './model.ts'

export interface Patience {
  /** Milliseconds without progress after which a rollout has failed. */
  readonly timeout: number
  readonly stableFor: number
}

export interface Trouble {
  readonly reason: string
  readonly tasks: readonly Task[]
}

const pollInterval = 250

/** Waits until the same tasks have met the goal for `stableFor`. Gives what went wrong, if any. */
export async function watch(
  manager: Manager,
  service: Service,
  goal: Goal,
  { timeout, stableFor }: Patience,
  excused: ReadonlySet<string>,
): Promise<Trouble | undefined> {
  const { log } = manager.runtime
  const seen = new Set<string>()
  let last = ''
  let unchangedSince = performance.now()
  let lastProgress = unchangedSince

  for (;;) {
    const verdict = judge(await manager.observe(service), goal, excused)
    if (verdict.state === 'failed') return verdict
    const now = performance.now()
    const state = fingerprint(verdict)
    if (state !== last) {
      unchangedSince = now
      last = state
      log.info(describe(verdict, stableFor))
    }
    // Going round in circles is no progress.
    if (!seen.has(state)) lastProgress = now
    seen.add(state)

    if (verdict.state === 'running' && now - unchangedSince >= stableFor) return undefined
    if (verdict.state === 'waiting' && now - lastProgress > timeout) {
      const reason = `nothing changed for ${formatDuration(timeout)} (${describe(verdict, 0)})`
      return { reason, tasks: [] }
    }
    await pause(manager.runtime, pollInterval)
  }
}

type Underway = Exclude<Verdict, { state: 'failed' }>

function fingerprint(verdict: Underway): string {
  if (verdict.state === 'waiting') return describe(verdict, 0)
  return `running ${verdict.tasks
    .map(({ ID }) => ID)
    .sort()
    .join()}`
}

function describe(verdict: Underway, stableFor: number): string {
  return verdict.state === 'waiting'
    ? [verdict.summary, ...verdict.obstacles.toSorted()].join('; ')
    : `Every replica runs it. Watching for ${formatDuration(stableFor)}`
}

/** The reason, then each dead task's error and the end of the first one's log. */
export async function explain(manager: Manager, { reason, tasks }: Trouble): Promise<string> {
  const [first] = tasks
  if (!first) return `${reason}.`
  const nodes = await manager.nodeNames()
  const deaths = tasks.map(({ Slot, NodeID = '', Status }) => {
    const where = `${Slot ? `replica ${Slot}` : 'a replica'} on ${nodes.get(NodeID) ?? 'a node'}`
    return `${where}: ${Status.Err ?? 'exited with status 0'}`
  })
  const log = lastLines(await manager.logOf(first), 20)
  return `${reason}.\n${listLines(deaths, 5)}${log && `\nIts last log lines:\n${log}`}`
}
