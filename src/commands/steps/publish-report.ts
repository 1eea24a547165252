import { renderReport, type Comparison } from '../../report/report.ts'
import { messageOf } from '../../runtime/errors.ts'
import type { Job } from '../host.ts'
import { compareWithBase } from './compare.ts'
import type { Source } from './read-source.ts'

/** Reports a failure too, so that a comment never keeps an old green state. It never fails itself. */
export async function publishReport(job: Job, source?: Source, error?: unknown): Promise<void> {
  const { runtime, settings, host, results } = job
  const warnings: string[] = []
  const warn = (text: string) => {
    warnings.push(text)
    runtime.log.warn(text)
  }

  let comparison: Comparison | undefined
  const { proposal } = host
  if (source && proposal && !runtime.signal.aborted) {
    try {
      const compare = () => compareWithBase(job, source, proposal, warn)
      comparison = await runtime.log.group('Compare with the base', compare)
    } catch (problem) {
      warn(`There is no comparison with the base. ${messageOf(problem)}`)
    }
  }

  const subject = settings.service ?? settings.image ?? 'The release'
  results.report = renderReport({
    subject,
    result: results.result ?? 'failed',
    error: error === undefined ? undefined : runtime.log.redact(messageOf(error)),
    commit: results.commit,
    headCommit: results.lineage?.headCommit,
    dataHash: results.dataHash,
    image: results.image,
    comparison,
    warnings: warnings.map((warning) => runtime.log.redact(warning)),
  })
  results.commentUrl = await host.publish?.(subject, results.report)
}
