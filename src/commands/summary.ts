import { columns, lineageText, statusText } from '../report/text.ts'
import { publicResults, type Results } from '../settings/outputs.ts'
import type { CommandName } from '../settings/setting.ts'

/** A command's results for a person to read. */
export function summarize(command: CommandName, results: Results): string {
  if (results.status) return statusText(results.status)
  if (command === 'plan' && results.report) return results.report
  if (command === 'lineage' && results.lineage) return lineageText(results.lineage)
  const facts = Object.entries(publicResults({ ...results, report: undefined }))
  return columns(
    facts.flatMap(([name, value]) =>
      typeof value === 'boolean' || (typeof value === 'string' && value)
        ? [[name, String(value)]]
        : [],
    ),
  )
}
