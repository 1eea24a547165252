import type { Manager } from './manager.ts'
import { containerOf, currentTasks, variableOf, type ContainerSpec } from './model.ts'

/** Null where this product did not make the release. */
interface Running {
  readonly image: string
  readonly commit: string | null
  readonly dataHash: string | null
}

export interface Replica extends Running {
  /** Null in a global service. */
  readonly slot: number | null
  readonly node: string | null
  readonly state: string
  readonly since: string
  readonly error: string | null
}

/** What the service is set to run, and what each replica does run. */
export interface ServiceStatus extends Running {
  readonly service: string
  readonly replicas: readonly Replica[]
}

export async function readStatus(manager: Manager, name: string): Promise<ServiceStatus> {
  const { service, tasks } = await manager.observe(await manager.findService(name))
  const nodes = await manager.nodeNames()
  const replicas = currentTasks(tasks).map(({ Slot, NodeID = '', Spec, Status }) => ({
    slot: Slot ?? null,
    node: nodes.get(NodeID) ?? null,
    state: Status.State,
    since: Status.Timestamp,
    error: Status.Err ?? null,
    ...running(Spec.ContainerSpec),
  }))
  replicas.sort(
    (a, b) => (a.slot ?? 0) - (b.slot ?? 0) || (a.node ?? '').localeCompare(b.node ?? ''),
  )
  return { service: name, ...running(containerOf(service)), replicas }
}

function running(container: ContainerSpec): Running {
  return {
    image: container.Image,
    commit: variableOf(container, 'GIT_COMMIT') ?? null,
    dataHash: variableOf(container, 'DVC_DATA_HASH') ?? null,
  }
}
