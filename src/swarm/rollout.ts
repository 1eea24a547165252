import { messageOf, UsageError } from '../runtime/errors.ts'
import { hasDied, meets, type Goal } from './convergence.ts'
import type { Manager } from './manager.ts'
import { containerOf, variableOf, type Service } from './model.ts'
import { safetyOptions, updateDelay, updateOptions } from './update.ts'
import { explain, watch, type Patience, type Trouble } from './watch.ts'

export interface Release extends Patience {
  readonly goal: Goal
  readonly rollback: boolean
}

export type Rollout =
  | { readonly result: 'deployed' | 'unchanged' }
  | { readonly result: 'rolled-back' | 'failed'; readonly message: string }

/** Refuses a service that no rollout could show to be live. */
export function checkDeployable({ Spec }: Service): void {
  if (!Spec.Mode.Replicated && !Spec.Mode.Global) {
    throw new UsageError(`${Spec.Name} is a job, which never stays up. Name a service that does.`)
  }
}

/** Makes every replica run the release, or else what they ran before. */
export async function rollOut(
  manager: Manager,
  service: Service,
  release: Release,
): Promise<Rollout> {
  const { goal } = release
  const name = service.Spec.Name
  const isCurrent = meets(containerOf(service), goal)
  const before = await manager.observe(service)
  const excused = new Set(before.tasks.filter(hasDied).map(({ ID }) => ID))

  let trouble: Trouble | undefined
  try {
    if (!isCurrent) await startUpdate(manager, service, release)
    trouble = await settle(manager, service, goal, release, excused)
  } catch (error) {
    trouble = { reason: messageOf(error).replace(/\.$/, ''), tasks: [] }
  }
  if (!trouble) {
    if (service.Spec.Mode.Replicated?.Replicas === 0) {
      manager.runtime.log.warn(`${name} has no replicas, so nothing runs until it is scaled up.`)
    }
    return { result: isCurrent ? 'unchanged' : 'deployed' }
  }

  if (release.rollback && !isCurrent) return restore(manager, service, release, trouble)
  const why = isCurrent ? 'It was already set to this release' : 'rollback is off'
  const message = `The release of ${name} failed, and was left in place (${why}): `
  return { result: 'failed', message: message + (await explain(manager, trouble)) }
}

async function startUpdate(manager: Manager, service: Service, release: Release): Promise<void> {
  const { log } = manager.runtime
  const safety = safetyOptions(service.Spec, release.stableFor)
  if (safety.length > 0) {
    log.info(`Setting ${safety.join(' ')}, so that a bad release cannot reach every replica`)
  }
  log.info(`Updating ${service.Spec.Name} to ${release.goal.image}`)
  // Cancelled halfway, nobody would know whether there is an update to undo.
  await manager.uncancellable().update(service, [...updateOptions(release.goal), ...safety])
}

async function settle(
  manager: Manager,
  service: Service,
  goal: Goal,
  { timeout, stableFor }: Patience,
  excused: ReadonlySet<string>,
): Promise<Trouble | undefined> {
  const { Spec } = (await manager.observe(service)).service
  return watch(manager, service, goal, { timeout: timeout + updateDelay(Spec), stableFor }, excused)
}

/** `service` is as it was before the update. */
async function restore(
  manager: Manager,
  service: Service,
  release: Release,
  trouble: Trouble,
): Promise<Rollout> {
  const name = service.Spec.Name
  const container = containerOf(service)
  const names = Object.keys(release.goal.variables)
  const previous: Goal = {
    image: container.Image,
    variables: Object.fromEntries(names.map((each) => [each, variableOf(container, each)])),
  }

  let cause = `${trouble.reason}.`
  let setback: string
  try {
    const { excused, found } = await undoUpdate(manager.uncancellable(), service, release.goal)
    if (!meets(found, release.goal) && !meets(found, previous)) {
      const message = `${name} was changed to ${found.Image} during this release, and was left so.`
      return { result: 'failed', message }
    }
    if (manager.runtime.signal.aborted) {
      const message = `${cause} ${name} is on its way back to ${previous.image}. Check with "status".`
      return { result: 'failed', message }
    }
    manager.runtime.log.info(`The release failed: ${cause} Restoring ${previous.image}`)
    cause = await explain(manager, trouble)
    const relapse = await settle(manager, service, previous, release, excused)
    if (!relapse) {
      const message = `The release failed, and ${name} runs ${previous.image} again. The cause: ${cause}`
      return { result: 'rolled-back', message }
    }
    setback = await explain(manager, relapse)
  } catch (error) {
    setback = messageOf(error)
  }
  return {
    result: 'failed',
    message:
      `${name} could NOT be restored to ${previous.image}, and needs attention now ` +
      `("docker service ps ${name}"): ${setback}\nThe release had failed first: ${cause}`,
  }
}

/** Rolls back, unless Swarm or someone else has already moved the service off our release. */
async function undoUpdate(manager: Manager, service: Service, ours: Goal) {
  const { service: now, tasks } = await manager.observe(service)
  const found = containerOf(now)
  if (meets(found, ours)) {
    await manager.rollBack(service).catch(async (error: unknown) => {
      // Swarm's own rollback can come first, and then there is no previous spec for ours.
      if (meets(containerOf((await manager.observe(service)).service), ours)) throw error
    })
  }
  return { found, excused: new Set(tasks.filter(hasDied).map(({ ID }) => ID)) }
}
