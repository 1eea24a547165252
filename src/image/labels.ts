import { releaseTag, type Lineage } from '../dvc/lineage.ts'

const lineageLabel = 'dvc-swarm-deploy.lineage'

/** A label reaches docker as one argument, and Linux allows one 128 KiB. */
const maxLabelBytes = 100_000

/** What the build gets as arguments, and the container as environment. */
export function identityVariables({ commit, dataHash }: Lineage): Record<string, string> {
  return { GIT_COMMIT: commit, DVC_DATA_HASH: dataHash }
}

/** Nothing here depends on the clock, so building the same release again gives the same image. */
export function identityLabels(lineage: Lineage, committedAt: string): Record<string, string> {
  return {
    'org.opencontainers.image.revision': lineage.commit,
    'org.opencontainers.image.version': releaseTag(lineage),
    'org.opencontainers.image.created': committedAt,
    ...(lineage.repository && { 'org.opencontainers.image.source': lineage.repository }),
    'dvc-swarm-deploy.data-hash': lineage.dataHash,
    ...lineageLabels(lineage),
  }
}

/** Outputs that do not fit move to numbered labels, and `outputLabels` says how many there are. */
function lineageLabels(lineage: Lineage): Record<string, string> {
  const whole = JSON.stringify(lineage)
  if (Buffer.byteLength(whole) <= maxLabelBytes) return { [lineageLabel]: whole }

  const parts: string[][] = []
  let room = 0
  for (const output of lineage.outputs.map((each) => JSON.stringify(each))) {
    const bytes = Buffer.byteLength(output) + 1
    if (bytes > room) {
      parts.push([])
      room = maxLabelBytes - 1
    }
    parts.at(-1)?.push(output)
    room -= bytes
  }
  return {
    [lineageLabel]: JSON.stringify({ ...lineage, outputs: undefined, outputLabels: parts.length }),
    ...Object.fromEntries(
      parts.map((part, index) => [`${lineageLabel}.${index + 1}`, `[${part.join(',')}]`]),
    ),
  }
}
