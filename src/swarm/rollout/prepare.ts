// What comes before the first write, so that no replica stops before it has to.
import { hasWorked } from '../history.ts'
import { containerOf, isPaused } from '../model.ts'
import { carries, isSameImage, payloadOf } from '../payload.ts'
import { changesConstraints } from './change.ts'
import { isRunning } from './convergence.ts'
import { presentGoal, taskIds } from './goal.ts'
import { pullFirst } from './pull-first.ts'
import { restorePatience, startRestore } from './restore.ts'
import type { Run } from './run.ts'
import { isHalfUpdated, type Standing } from './standing.ts'
import type { Step } from './step.ts'
import { watch } from './watch.ts'

/** This release may be the cure, so it does not wait long for a service that is ill. */
const shortWait = 30_000

export async function prepare(run: Run, steps: readonly Step[]): Promise<void> {
  const writes = steps.filter(({ needsWrite }) => needsWrite)
  const servers = writes.flatMap(({ standing, isOneShot }) =>
    standing && !isOneShot ? standing : [],
  )
  // In a service that is not at full strength, the replica that Swarm stops first may be the last good one.
  for (const standing of run.rollback ? servers.filter(isHalfUpdated) : [])
    await undoAbandoned(run, standing)
  await pullImages(run, writes.filter(needsPull))
  for (const standing of servers) await awaitFullStrength(run, standing)
}

async function undoAbandoned({ manager, locks }: Run, standing: Standing): Promise<void> {
  const { service, baseline } = standing
  const name = service.Spec.Name
  const { Image } = containerOf({ Spec: baseline })
  manager.runtime.log.info(`An earlier run left ${name} half updated. Restoring ${Image} first`)

  const change = { name, payload: payloadOf(containerOf(service)), spec: service.Spec }
  const { goal } = await startRestore(manager, locks, {
    change,
    baseline,
    oldTasks: taskIds(standing),
  })
  if (goal) await watch(manager, [goal], restorePatience({ timeout: shortWait, stableFor: 0 }))
}

async function awaitFullStrength(
  { manager, timeout }: Run,
  { service, history }: Standing,
): Promise<void> {
  const name = service.Spec.Name
  const now = await manager.observeOne(name)
  if (isRunning(now)) return
  if (!isPaused(now.service)) {
    const wait = (limit: number) =>
      watch(manager, [presentGoal(now)], { timeout: limit, stableFor: 0 })
    const trouble = await wait(Math.min(timeout, shortWait))
    if (!trouble) return
    // A release that has worked before, as after a cancelled run, is only slow to load.
    const isLoading = trouble.tasks.some(({ Status }) => Status.State === 'starting')
    const isKnownGood = history.some(
      (entry) => hasWorked(entry) && carries(now.service.Spec, entry),
    )
    if (isLoading && isKnownGood && !(await wait(timeout))) return
  }
  manager.runtime.log.warn(
    `${name} is not fully up before this release, so a rollback may not mend it.`,
  )
}

function needsPull({ standing, spec, replicas }: Step): boolean {
  if (replicas === 0) return false
  if (!standing || standing.unproven) return true
  const { Spec } = standing.service
  return (
    !isSameImage(containerOf({ Spec }).Image, containerOf({ Spec: spec }).Image) ||
    changesConstraints(Spec, spec)
  )
}

async function pullImages(
  { manager, loginFor, timeout }: Run,
  steps: readonly Step[],
): Promise<void> {
  // All are seen to their end, so that none leaves its helper behind.
  const pulls = await Promise.allSettled(
    steps.map(async ({ spec, change, standing }) => {
      const auth = (await loginFor(change.payload.image))?.auth
      await pullFirst(manager, { spec, auth, tasks: standing?.tasks, timeout })
    }),
  )
  for (const pull of pulls) if (pull.status === 'rejected') throw pull.reason
}
