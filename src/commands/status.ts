import { UsageError } from '../runtime/errors.ts'
import { parseConnection } from '../swarm/connection/connection.ts'
import { withManager } from '../swarm/manager.ts'
import { readStatus } from '../swarm/status.ts'
import type { Job } from './host.ts'

export async function status({ runtime, settings, results }: Job): Promise<void> {
  const { service } = settings
  if (!service) throw new UsageError('service is not set. Name the service to look at.')
  results.status = await withManager(runtime, parseConnection(settings), undefined, (manager) =>
    readStatus(manager, service),
  )
}
