import { plural } from '../runtime/format.ts'
import { code, codeBlock, tableRow } from './markdown.ts'
import type { MetricChange, MetricValue } from './metrics.ts'

/** How the commit differs from the base of its pull request. */
export interface Comparison {
  readonly base: string
  /** Undefined when the base has none of this data. */
  readonly baseDataHash: string | undefined
  readonly metrics: readonly MetricChange[]
}

export interface Report {
  /** The service, or else the image. */
  readonly subject: string
  readonly result: 'deployed' | 'unchanged' | 'skipped' | 'superseded' | 'rolled-back' | 'failed'
  /** The service has no replicas. */
  readonly isIdle?: boolean
  readonly error: string | undefined
  readonly commit: string | undefined
  readonly headCommit: string | undefined
  readonly dataHash: string | undefined
  /** Empty if it was built and not pushed. */
  readonly image: string | undefined
  readonly comparison: Comparison | undefined
  readonly warnings: readonly string[]
}

/** GitHub refuses a comment of more than 65,536 characters. */
const roomForMetrics = 50_000
const roomForMessages = 4000

export function renderReport(report: Report): string {
  const { error, comparison, warnings } = report
  const message = (text: string) => codeBlock(text.slice(0, roomForMessages))
  return [
    `### ${verdict(report)}`,
    error && message(error),
    identity(report),
    comparison && metricsTable(comparison),
    warnings.length > 0 && `**Warnings**\n\n${message(warnings.join('\n'))}`,
  ]
    .filter(Boolean)
    .join('\n\n')
}

function verdict({ subject, result, isIdle, dataHash, comparison }: Report): string {
  const name = code(subject)
  if (isIdle) return `⏸️ ${name} is set to this release, and has no replicas`
  switch (result) {
    case 'deployed':
      return `✅ ${name} is live`
    case 'unchanged':
      return `✅ ${name} already runs this release`
    case 'superseded':
      return `⏭️ ${name} already runs a newer commit`
    case 'rolled-back':
      return `↩️ ${name} failed and was rolled back`
    case 'failed':
      return `❌ ${name} failed`
    case 'skipped':
      if (!comparison) return `✅ ${name} builds, and was not deployed`
      return `✅ ${name} builds, with ${comparison.baseDataHash === dataHash ? 'the same' : 'new'} data`
  }
}

function identity({ commit, headCommit, dataHash, image, comparison }: Report): string {
  const old = comparison?.baseDataHash
  const merged = headCommit ? `, the test merge of ${code(headCommit.slice(0, 7))}` : ''
  return [
    commit && `- **Commit** ${code(commit)}${merged}`,
    dataHash && `- **Data** ${old && old !== dataHash ? `${code(old)} → ` : ''}${code(dataHash)}`,
    image !== undefined && `- **Image** ${image ? code(image) : 'built, not pushed'}`,
  ]
    .filter(Boolean)
    .join('\n')
}

function metricsTable({ base, metrics }: Comparison): string {
  if (metrics.length === 0) return ''
  const rows: string[] = []
  let room = roomForMetrics
  for (const { file, name, old, new: current, change } of metrics) {
    const row = tableRow([code(file), code(name), value(old), value(current), signed(change)])
    room -= row.length + 1
    if (room < 0) break
    rows.push(row)
  }
  const cut = metrics.length - rows.length
  return [
    `**Metrics**, against ${code(base.slice(0, 7))}\n`,
    tableRow(['File', 'Metric', 'Old', 'New', 'Change']),
    tableRow([':--', ':--', '--:', '--:', '--:']),
    ...rows,
    ...(cut > 0 ? [`\n${plural(cut, 'more metric')} did not fit.`] : []),
  ].join('\n')
}

function value(metric: MetricValue | undefined): string {
  if (metric === undefined) return '–'
  return typeof metric === 'string' ? code(metric) : rounded(metric)
}

function signed(change: number | undefined): string {
  return change === undefined ? '–' : `${change > 0 ? '+' : ''}${rounded(change)}`
}

/** Five decimals as in DVC, but five digits for a value so small that it would come out as 0. */
function rounded(metric: Exclude<MetricValue, string>): string {
  if (typeof metric !== 'number') return String(metric)
  return String(Number(Math.abs(metric) < 0.01 ? metric.toPrecision(5) : metric.toFixed(5)))
}
