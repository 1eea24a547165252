import type { Duplex } from 'node:stream'

/** A way to the Docker engine of a manager. */
export interface Link {
  /** A private local socket that leads to the engine. It keeps its path when the link reconnects. */
  readonly socket: string
  /** One round of the hosts, after a request got no answer. It throws if no manager is in reach. */
  reconnect(): Promise<void>
  /** A TCP connection made from the manager's side, or from here when there is no SSH. */
  dial(hostname: string, port: number): Promise<Duplex>
  close(): Promise<void>
}
