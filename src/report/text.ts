import type { Lineage } from '../dvc/lineage.ts'
import { formatBytes } from '../runtime/format.ts'
import type { ServiceStatus } from '../swarm/status.ts'

/** Rows with their columns lined up. */
export function columns(rows: readonly (readonly string[])[]): string {
  const widths: number[] = []
  for (const row of rows) {
    row.forEach((cell, index) => (widths[index] = Math.max(widths[index] ?? 0, cell.length)))
  }
  const line = (row: readonly string[]) => row.map((cell, i) => cell.padEnd(widths[i] ?? 0))
  return rows.map((row) => line(row).join('  ').trimEnd()).join('\n')
}

export function lineageText(lineage: Lineage): string {
  const { commit, dirty, repository, dataHash, dataDigest } = lineage
  const facts = [
    ['commit', dirty ? `${commit} (with uncommitted changes)` : commit],
    ...(repository ? [['repository', repository]] : []),
    ['data-hash', dataHash],
    ['data-digest', dataDigest],
  ]
  const outputs = lineage.outputs.map(({ hash, size, path }) => [
    hash,
    size === null ? '-' : formatBytes(size),
    path,
  ])
  return `${columns(facts)}\n\n${columns([['HASH', 'SIZE', 'PATH'], ...outputs])}`
}

export function statusText({ service, image, replicas }: ServiceStatus): string {
  const rows = replicas.map(({ slot, node, state, error, commit, dataHash }) => [
    String(slot ?? '-'),
    node ?? '-',
    commit?.slice(0, 12) ?? '-',
    dataHash ?? '-',
    error ? `${state}: ${error}` : state,
  ])
  const facts = [
    ['service', service],
    ['image', image],
  ]
  return `${columns(facts)}\n\n${columns([['REPLICA', 'NODE', 'COMMIT', 'DATA', 'STATE'], ...rows])}`
}
