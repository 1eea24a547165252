import { splitReference, type Reference } from '../../image/reference.ts'
import { parseConnection } from '../../swarm/connection/connection.ts'
import { withManager } from '../../swarm/manager.ts'
import { containerOf } from '../../swarm/model.ts'
import type { Job } from '../host.ts'

/** The image that a service is set to run. */
export function runningImage({ runtime, settings }: Job, service: string): Promise<Reference> {
  return withManager(runtime, parseConnection(settings), async (manager) =>
    splitReference(containerOf(await manager.findService(service)).Image),
  )
}
