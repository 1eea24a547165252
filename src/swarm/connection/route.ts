import type { Duplex } from 'node:stream'
import type { EnginePool } from './pool.ts'

/** The way to one host, for as long as it lasts. */
export interface Route {
  readonly engine: EnginePool
  dial(hostname: string, port: number): Promise<Duplex>
  close(): Promise<void>
}
