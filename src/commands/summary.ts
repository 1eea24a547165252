import { lineageTables, statusTables, type Summary } from '../report/text.ts'
import { publicResults, type Results } from '../settings/outputs.ts'
import type { CommandName } from '../settings/setting.ts'

export function summarize(command: CommandName, results: Results): Summary {
  if (results.status) return statusTables(results.status)
  if (command === 'plan' && results.report) return results.report
  if (command === 'lineage' && results.lineage) return lineageTables(results.lineage)
  const facts = Object.entries(publicResults({ ...results, report: undefined }))
  const rows = facts.flatMap(([name, value]) =>
    typeof value === 'boolean' || (typeof value === 'string' && value)
      ? [[name, String(value)]]
      : [],
  )
  return [{ namesIn: 'column', rows }]
}
