import type { Runtime } from '../../runtime/runtime.ts'
import type { Connection } from './connection.ts'
import { openLink, type Link } from './link.ts'

export type Tunnel = Link & { complaints(): Promise<string> }

export async function openTunnel(runtime: Runtime, connection: Connection): Promise<Tunnel> {
  return { ...(await openLink(runtime, connection)), complaints: () => Promise.resolve('') }
}
