// The steps of a rollout that has failed, and the words for how it ended.
import { messageOf } from '../../runtime/errors.ts'
import { withResult } from '../history.ts'
import { LockLost } from '../lock.ts'
import { containerOf } from '../model.ts'
import type { Trouble } from './convergence.ts'
import { explain } from './evidence.ts'
import type { Goal } from './goal.ts'
import { recordFailure, restorePatience, startRestore } from './restore.ts'
import type { Pending, Run } from './run.ts'
import type { SmokeCheck } from './smoke.ts'
import { watch } from './watch.ts'

export interface Setback {
  readonly result: 'rolled-back' | 'failed'
  readonly message: string
}

const failed = (message: string): Setback => ({ result: 'failed', message })

/** `smoke` is the check that the previous release passed before this one began, if it did. */
export async function fallBack(
  run: Run,
  trouble: Trouble,
  smoke: SmokeCheck | undefined,
): Promise<Setback> {
  const { name, manager, locks, pending } = run
  const { log, signal } = manager.runtime
  const tell = (what: Trouble) => explain(manager, what).catch(() => what.reason)
  for (const { change, id } of pending) locks.setUnproven(change.name, { id, result: 'failed' })

  if (pending.length === 0) {
    return failed(
      `The release failed, and ${name} was not changed. The cause: ${await tell(trouble)}`,
    )
  }
  if (!run.rollback) {
    return failed(
      `The release of ${name} failed, and was left in place (rollback is off): ${await tell(trouble)}`,
    )
  }

  // Evidence can wait. Every moment lets Swarm carry the bad release further.
  const { goals, foreign, errors } = await startRestores(run)
  const lost = errors.find((error) => error instanceof LockLost)
  if (lost) return failed(`${lost.message} This release had failed: ${trouble.reason}`)
  log.info(`The release failed: ${trouble.reason.split('\n')[0] ?? ''}`)
  if (goals.length > 0)
    log.info(`Restoring ${goals.map(({ payload }) => payload.image).join(', ')}`)
  const cause = await tell(trouble)

  const problems = errors.map(messageOf)
  try {
    const relapse = goals.length > 0 && (await watch(manager, goals, restorePatience(run), smoke))
    if (relapse) problems.push(await tell(relapse))
  } catch (error) {
    if (signal.aborted && problems.length === 0) {
      return failed(
        `${cause}\n${name} is on its way back, and nobody watches it. Check with "status".`,
      )
    }
    problems.push(messageOf(error))
  }
  if (problems.length > 0) {
    return failed(
      `${name} could NOT be restored, and needs attention now ("docker service ps"): ` +
        `${problems.join('\n')}\nThe release had failed first: ${cause}`,
    )
  }

  await record(run, goals)
  if (foreign.length > 0) return failed(`${foreign.join('\n')}\nThe release failed: ${cause}`)
  return {
    result: 'rolled-back',
    message: `The release failed, and ${aftermath(run)}. The cause: ${cause}`,
  }
}

/** One service that cannot be set back keeps no other from it. */
async function startRestores({ manager, locks, pending }: Run) {
  const writer = manager.lastingPastCancel()
  const goals: Goal[] = []
  const foreign: string[] = []
  const errors: unknown[] = []
  await Promise.all(
    pending.map(async (each) => {
      const { name } = each.change
      try {
        const { goal, foreignImage } = await startRestore(writer, locks, each)
        if (goal) goals.push(goal)
        else locks.setUnproven(name, undefined)
        if (foreignImage)
          foreign.push(`Something else changed ${name} to ${foreignImage}, and it was left so.`)
      } catch (error) {
        errors.push(error)
      }
    }),
  )
  return { goals, foreign, errors }
}

async function record({ manager, locks, pending }: Run, restored: readonly Goal[]): Promise<void> {
  for (const { change, id, history } of pending) {
    if (!restored.some(({ name }) => name === change.name)) continue
    try {
      await recordFailure(locks, change.name, withResult(history, { id, result: 'rolled-back' }))
      locks.setUnproven(change.name, undefined)
    } catch (error) {
      manager.runtime.log.warn(`The history of ${change.name} lacks this run. ${messageOf(error)}`)
    }
  }
}

function aftermath({ pending }: Run): string {
  const fate = ({ change, baseline }: Pending) =>
    baseline
      ? `${change.name} runs ${containerOf({ Spec: baseline }).Image} again`
      : `the new ${change.name} was removed`
  return pending.map(fate).join(', and ')
}
