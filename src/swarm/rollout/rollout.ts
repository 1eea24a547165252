// A rollout from the lock to the verdict. The promises that it keeps are in docs/swarm.md.
import { messageOf } from '../../runtime/errors.ts'
import { withLocks } from '../lock.ts'
import type { Manager } from '../manager.ts'
import { containerOf } from '../model.ts'
import { payloadOf } from '../payload.ts'
import type { Change } from './change.ts'
import type { Trouble } from './convergence.ts'
import { fallBack, type Setback } from './fall-back.ts'
import type { Goal } from './goal.ts'
import { checkOneShots } from './one-shots.ts'
import { prepare } from './prepare.ts'
import type { RolloutSettings, Run } from './run.ts'
import { passingCheck, smokeCheck, type SmokeCheck } from './smoke.ts'
import { isHalfUpdated, nextTime, standingOf, type Standing } from './standing.ts'
import { start } from './start.ts'
import { mainStep, stepsOf, type Step } from './step.ts'
import { watch } from './watch.ts'

/** A service or a stack, and what a run wants it to be. */
export interface Subject {
  readonly name: string
  readonly services: readonly string[]
  /** Gets those of the services that exist. It may make what they need, but changes none of them. */
  plan(standings: readonly Standing[]): Promise<Change[]> | Change[]
  /** Removes what is no longer needed. */
  tidy?(hasFailed: boolean): Promise<void>
}

export interface Release extends RolloutSettings {
  /** Whether a commit is newer than ours. Without it, any release may be replaced. */
  readonly yieldsTo?: (commit: string) => Promise<boolean>
  /** Hears of the service that runs the release itself, before anything changes. */
  readonly onPlanned: (step: Step) => void | Promise<void>
}

export type Outcome =
  | { readonly result: 'deployed' | 'unchanged'; readonly hasReplicas: boolean }
  | { readonly result: 'superseded'; readonly commit: string }
  | Setback

/** Makes every replica run the release, or else what they ran before. */
export function rollOut(manager: Manager, subject: Subject, release: Release): Promise<Outcome> {
  return withLocks(manager, subject.services, release.author, async (locks) => {
    const existing = (await manager.servicesNamed(subject.services)).map(({ Spec }) => Spec.Name)
    const standings = (await manager.observe(existing)).map((observation) =>
      standingOf(observation, locks.unproven(observation.service.Spec.Name)),
    )
    for (const commit of runningCommits(standings)) {
      if (await release.yieldsTo?.(commit)) return { result: 'superseded', commit }
    }

    const time = nextTime(standings, Date.now())
    const run: Run = { ...release, name: subject.name, manager, locks, time, pending: [] }
    let outcome: Outcome | undefined
    try {
      const steps = stepsOf(await subject.plan(standings), standings)
      await release.onPlanned(mainStep(steps))
      return (outcome = await carryOut(run, steps))
    } finally {
      await subject.tidy?.(!outcome || 'message' in outcome).catch((error: unknown) => {
        const { log, signal } = manager.runtime
        if (!signal.aborted) log.warn(`Could not tidy ${subject.name} up. ${messageOf(error)}`)
      })
    }
  })
}

async function carryOut(run: Run, steps: readonly Step[]): Promise<Outcome> {
  const { manager, locks, pending } = run
  const main = mainStep(steps)
  const hasReplicas = main.replicas > 0
  let restoredSmoke: SmokeCheck | undefined
  let trouble: Trouble | undefined
  try {
    await prepare(run, steps)
    if (main.needsWrite && main.standing)
      restoredSmoke = await passingCheck(manager, run, main.standing.baseline)
    const goals: Goal[] = []
    for (const step of steps) {
      const goal = await start(run, step)
      if (goal) goals.push(goal)
    }
    const smoke = hasReplicas ? smokeCheck(manager, run, main.change.payload) : undefined
    trouble = (await watch(manager, goals, run, smoke)) ?? (await checkOneShots(manager, steps))
    if (!trouble) for (const { change } of pending) await locks.confirm(change.name)
  } catch (error) {
    trouble = { reason: messageOf(error), tasks: [] }
  }
  if (trouble) return fallBack(run, trouble, restoredSmoke)

  for (const { change } of pending) locks.setUnproven(change.name, undefined)
  return { result: pending.length > 0 ? 'deployed' : 'unchanged', hasReplicas }
}

function runningCommits(standings: readonly Standing[]): Set<string> {
  const ours = standings.filter(({ history }) => !history[0]?.isSidecar)
  return new Set(
    ours.flatMap((standing) => {
      const Spec = isHalfUpdated(standing) ? standing.baseline : standing.service.Spec
      return payloadOf(containerOf({ Spec })).commit ?? []
    }),
  )
}
