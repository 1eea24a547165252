import { renderReport, type Comparison } from '../../report/report.ts'
import { messageOf } from '../../runtime/errors.ts'
import type { Outcome } from '../../swarm/rollout/rollout.ts'
import type { Job } from '../host.ts'
import { compareWithBase } from './compare.ts'
import type { Source } from './read-source.ts'

interface Ending {
  readonly outcome?: Outcome
  readonly error?: unknown
}

/** Reports on `work`, on its failure too, so that a comment never keeps an old green state. */
export async function reporting(
  job: Job,
  work: (compareFrom: (source: Source) => void) => Promise<Outcome | undefined>,
): Promise<void> {
  let source: Source | undefined
  const ending: Ending = await work((read) => (source = read)).then(
    (outcome) => ({ outcome }),
    (error: unknown) => ({ error }),
  )
  await publishReport(job, source, ending)
  if ('error' in ending) throw ending.error
}

/** It never fails. */
export async function publishReport(
  job: Job,
  source?: Source,
  { outcome, error }: Ending = {},
): Promise<void> {
  const { runtime, settings, host, results } = job
  const warnings: string[] = []
  const warn = (text: string) => {
    warnings.push(text)
    runtime.log.warn(text)
  }

  let comparison: Comparison | undefined
  const { proposal } = host
  // Under pull_request_target, the checkout is of the base unless the workflow says otherwise.
  const isOfProposal = [source?.checkout.commit, ...(source?.checkout.parents ?? [])].includes(
    proposal?.head,
  )
  if (source && proposal && !isOfProposal) {
    warn(
      `The checkout is ${source.checkout.commit}, so this run says nothing about ${proposal.head}.`,
    )
  } else if (source && proposal && !runtime.signal.aborted) {
    try {
      const compare = () => compareWithBase(job, source, proposal, warn)
      comparison = await runtime.log.group('Compare with the base', compare)
    } catch (problem) {
      warn(`There is no comparison with the base. ${messageOf(problem)}`)
    }
  }

  const subject = settings.service ?? settings.stack ?? settings.image ?? 'The release'
  results.report = renderReport({
    subject,
    result: results.result ?? 'failed',
    isIdle: outcome && 'hasReplicas' in outcome && !outcome.hasReplicas,
    error: error === undefined ? undefined : runtime.log.redact(messageOf(error)),
    commit: results.commit,
    headCommit: isOfProposal ? results.lineage?.headCommit : undefined,
    dataHash: results.dataHash,
    image: results.image,
    comparison,
    warnings: warnings.map((warning) => runtime.log.redact(warning)),
  })
  results.commentUrl = await host.publish?.(subject, results.report)
}
