import type { Lineage } from '../dvc/lineage.ts'
import { formatBytes } from '../runtime/format.ts'
import type { ServiceStatus, Status } from '../swarm/status.ts'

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

export function statusText(status: Status): string {
  return ('stack' in status ? status.services : [status]).map(serviceText).join('\n\n')
}

function serviceText({ service, image, replicas, releases }: ServiceStatus): string {
  const identity = ({ commit, dataHash }: Pick<ServiceStatus, 'commit' | 'dataHash'>) => [
    commit?.slice(0, 12) ?? '-',
    dataHash ?? '-',
  ]
  const replicaRows = replicas.map((replica) => [
    String(replica.slot ?? '-'),
    replica.node ?? '-',
    ...identity(replica),
    replica.state,
    replica.error ? `${replica.health}: ${replica.error}` : replica.health,
  ])
  const releaseRows = releases.map((release) => [
    release.time.replace(/\.\d+/, ''),
    ...identity(release),
    release.result,
    release.command ?? '-',
    release.actor ?? '-',
    release.run ?? '-',
  ])
  return [
    [
      ['service', service],
      ['image', image],
    ],
    [['REPLICA', 'NODE', 'COMMIT', 'DATA', 'STATE', 'HEALTH'], ...replicaRows],
    [['TIME', 'COMMIT', 'DATA', 'RESULT', 'COMMAND', 'ACTOR', 'RUN'], ...releaseRows],
  ]
    .filter((rows) => rows.length > 1)
    .map(columns)
    .join('\n\n')
}
