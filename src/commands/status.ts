import { parseConnection } from '../swarm/connection/connection.ts'
import { withManager } from '../swarm/manager.ts'
import { readStatus } from '../swarm/status.ts'
import type { Job } from './host.ts'
import { requireTarget } from './steps/destination.ts'

export async function status({ runtime, settings, results }: Job): Promise<void> {
  const target = requireTarget(settings)
  results.status = await withManager(runtime, parseConnection(settings), (manager) =>
    readStatus(manager, target),
  )
}
