import type { Review } from '../../../report/review.ts'
import { messageOf } from '../../../runtime/errors.ts'
import type { Job } from '../../host.ts'
import type { Source } from '../read-source.ts'

/** What a run has found out for its report. */
export interface Notes {
  readonly review: Review
  /** Goes to the log and into the report. */
  readonly warn: (text: string) => void
}

export interface Inquiry extends Notes {
  readonly job: Job
  readonly source: Source
}

/** For a part of the report that the release does not depend on. */
export async function orWarn<T>(
  { job, warn }: Inquiry,
  loss: string,
  work: () => Promise<T> | T,
): Promise<T | undefined> {
  try {
    return await work()
  } catch (error) {
    job.runtime.signal.throwIfAborted()
    warn(`${loss} ${messageOf(error)}`)
    return undefined
  }
}
