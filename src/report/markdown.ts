// Names and values come from a pull request, so they are only ever shown as code: in there, no HTML,
// link or @mention has any effect.

const longestCode = 200

function fenceFor(text: string, shortest: number): string {
  const longestRun = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0)
  return '`'.repeat(Math.max(shortest, longestRun + 1))
}

export function code(text: string): string {
  const cut = text.length > longestCode ? `${text.slice(0, longestCode)}…` : text
  const line = cut.replace(/\p{Cc}/gu, ' ') || ' '
  const fence = fenceFor(line, 1)
  const padding = fence.length > 1 ? ' ' : ''
  return fence + padding + line + padding + fence
}

export function codeBlock(text: string): string {
  const fence = fenceFor(text, 3)
  return `${fence}text\n${text}\n${fence}`
}

export function tableRow(cells: readonly string[]): string {
  return `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`
}
