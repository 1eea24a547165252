import type { CacheService } from '../dvc/shared-cache.ts'
import type { Checkout } from '../git/checkout.ts'
import type { Runtime } from '../runtime/runtime.ts'
import type { Results } from '../settings/outputs.ts'
import type { Settings } from '../settings/settings.ts'
import type { Payload } from '../swarm/payload.ts'

/** A change that is not merged yet. */
export interface Proposal {
  readonly base: string
  readonly head: string
}

export interface DeploymentEnd {
  readonly isLive: boolean
  readonly summary: string
}

export type EndDeployment = (end: DeploymentEnd) => Promise<void>

/** What differs between the places that the commands run in. */
export interface Host {
  readonly proposal?: Proposal
  /** Who started the run, and where its log is, for the release history. */
  readonly actor?: string
  readonly runUrl?: string
  /** Why `deploy: auto` does not deploy this run, or undefined if it does. */
  holdsBack(checkout: Checkout): string | undefined
  /** The service that keeps data between runs, if there is one and the settings allow it. */
  cacheService?(expectedBytes: number): CacheService | undefined
  /** Records a rollout where the host keeps such records. Neither it nor its end ever fails. */
  beginDeployment?(payload: Payload): Promise<EndDeployment | undefined>
  /** Shows the report, and gives the address of its comment. It never fails. */
  publish?(subject: string, markdown: string): Promise<string | undefined>
}

/** One run of a command. */
export interface Job {
  readonly runtime: Runtime
  readonly settings: Settings
  readonly host: Host
  readonly results: Results
}
