// The steps of a rollout that goes well.
import { Refusal } from '../engine.ts'
import { isRecordedIn, withHistory } from '../history.ts'
import { containerOf, isPaused, type Observation, type ServiceSpec } from '../model.ts'
import { isSameImage, payloadOf } from '../payload.ts'
import { applied, changesPorts } from './change.ts'
import { isRunning, presentGoal, type Goal } from './convergence.ts'
import { pullFirst } from './pull-first.ts'
import { restorePatience, startRestore } from './restore.ts'
import type { Pending, Run } from './run.ts'
import { roomWarning, tighten } from './safety.ts'
import { historyAfter, isHalfUpdated } from './standing.ts'
import type { Step } from './step.ts'
import { watch } from './watch.ts'

const longestCourtesy = 30_000

const idsOf = (observation?: Observation) => new Set(observation?.tasks.map(({ ID }) => ID))

/** Otherwise the replica that Swarm stops first might be the last one with the good release. */
export async function undoAbandonedUpdate(
  run: Run,
  { change, standing, needsWrite, isOneShot }: Step,
): Promise<void> {
  if (!standing || !needsWrite || isOneShot || !run.rollback || !isHalfUpdated(standing)) return
  const { manager, locks } = run
  const { service, baseline } = standing
  const { Image } = containerOf({ Spec: baseline })
  manager.runtime.log.info(
    `An earlier run left ${change.name} half updated. Restoring ${Image} first`,
  )

  const abandoned = {
    name: change.name,
    payload: payloadOf(containerOf(service)),
    spec: service.Spec,
  }
  const written = { change: abandoned, baseline, oldTasks: idsOf(standing), isOneShot }
  const { goal } = await startRestore(manager, locks, written)
  // If that fails, this release may be the cure.
  if (goal) await watch(manager, [goal], restorePatience({ timeout: 0, stableFor: 0 }))
}

/** For the same reason, replicas that are on their way up are given a moment. */
export async function awaitFullStrength(
  run: Run,
  { change, standing, needsWrite, isOneShot }: Step,
): Promise<void> {
  if (!standing || !needsWrite || isOneShot) return
  const { manager } = run
  const now = await manager.observeOne(change.name)
  if (isRunning(now)) return
  const patience = { timeout: Math.min(run.timeout, longestCourtesy), stableFor: 0 }
  if (isPaused(now.service) || (await watch(manager, [presentGoal(now)], patience))) {
    manager.runtime.log.warn(
      `${change.name} is not fully up before this release, so a rollback may not mend it.`,
    )
  }
}

export async function pullImages(run: Run, steps: readonly Step[]): Promise<void> {
  const getsNewImage = ({ standing, change, replicas, needsWrite }: Step) =>
    needsWrite &&
    replicas > 0 &&
    (!standing ||
      standing.unproven ||
      !isSameImage(containerOf(standing.service).Image, change.payload.image))
  // All are seen to their end, so that none leaves its helper behind.
  const pulls = await Promise.allSettled(
    steps.filter(getsNewImage).map(async ({ spec, change, standing }) => {
      const auth = (await run.loginFor(change.payload.image))?.auth
      await pullFirst(run.manager, { spec, auth, tasks: standing?.tasks, timeout: run.timeout })
    }),
  )
  for (const pull of pulls) if (pull.status === 'rejected') throw pull.reason
}

/** Writes the change if it is not there yet, and gives what the service must then come to. */
export async function start(run: Run, step: Step): Promise<Goal> {
  const { change, standing, isOneShot } = step
  if (standing && !step.needsWrite) {
    const { unproven, baseline, history } = standing
    if (unproven) {
      run.manager.runtime.log.info(
        `An earlier run began this release of ${change.name}. Taking it on`,
      )
      run.pending.push({
        change,
        baseline,
        history,
        id: unproven.id,
        oldTasks: new Set(),
        isOneShot,
      })
    }
    return { ...presentGoal(standing), isOurs: Boolean(unproven), isOneShot }
  }

  const before = standing && (await run.manager.observeOne(change.name))
  await write(run, step, before)
  const service = await run.manager.findService(change.name)
  return {
    ...presentGoal({ service, tasks: before?.tasks ?? [] }),
    payload: { ...change.payload, files: undefined },
    isOurs: true,
    outdated: idsOf(before && changesPorts(before.service.Spec, service.Spec) ? before : undefined),
    isOneShot,
  }
}

async function write(run: Run, step: Step, before: Observation | undefined): Promise<void> {
  const { change, standing, isOneShot } = step
  const { manager, locks, author } = run
  const { log, signal } = manager.runtime
  const login = await run.loginFor(change.payload.image)
  const history = historyAfter(standing, change, author, run.time)
  const prepared = (spec: ServiceSpec) =>
    tighten(withHistory(spec, history), step.replicas, run.stableFor)

  const { changes } = prepared(step.spec)
  if (changes.length > 0)
    log.info(`Setting ${changes.join(' ')}, so that a bad release cannot reach every replica`)
  const warning = roomWarning(step.spec)
  if (warning) log.warn(warning)
  log.info(
    `${before ? 'Updating' : 'Creating'} ${change.name} ${before ? 'to' : 'with'} ${change.payload.image}`,
  )

  signal.throwIfAborted()
  const earlier = locks.unproven(change.name)
  locks.setUnproven(change.name, { id: author.id, result: 'unfinished' })
  await locks.confirm(change.name)
  const baseline = standing?.unproven ? standing.baseline : before?.service.Spec
  const pending: Pending = {
    change,
    baseline,
    history,
    id: author.id,
    oldTasks: idsOf(before),
    isOneShot,
  }
  run.pending.push(pending)

  // Cancelled halfway, nobody would know whether there is a write to undo.
  const writer = manager.lastingPastCancel()
  try {
    if (!before) await writer.create({ spec: prepared(step.spec).spec, auth: login?.auth })
    else {
      await writer.update(change.name, ({ Spec }) =>
        isRecordedIn(Spec, author.id)
          ? undefined
          : {
              spec: prepared(applied(change, Spec)).spec,
              auth: login?.lasts ? login.auth : undefined,
            },
      )
    }
  } catch (error) {
    if (error instanceof Refusal) {
      run.pending.pop()
      locks.setUnproven(change.name, earlier)
    }
    throw error
  }
}
