import { identifyData } from '../dvc/identity.ts'
import { withImagePaths, type Lineage } from '../dvc/lineage.ts'
import { searchRegistry } from '../image/files/in-registry.ts'
import { agreedPaths, describeFinding, type Finding } from '../image/files/search.ts'
import { labelsOf, type Image } from '../image/image.ts'
import { dataHashLabel, readLineage } from '../image/labels.ts'
import { formatPlatform } from '../image/oci.ts'
import { formatReference, namesImage, splitReference, type Reference } from '../image/reference.ts'
import { Failure, UsageError } from '../runtime/errors.ts'
import { listLines, plural } from '../runtime/format.ts'
import type { Job } from './host.ts'
import { readRelease } from './steps/read-release.ts'
import { runningImage } from './steps/running-image.ts'

export async function verify(job: Job): Promise<void> {
  const { runtime, results } = job
  const reference = await imageToVerify(job)
  const name = formatReference(reference)
  const { repository, image, lineage } = await readRelease(job, reference)
  requireConsistentLabels(image, lineage, name)

  const findings = await runtime.log.group(`Hash the data in ${name}`, () =>
    searchRegistry(runtime, repository, image.variants, lineage.outputs),
  )
  const faults = describeFaults(image, findings)
  if (faults.length > 0) {
    throw new Failure(
      `${name} does not hold the data that its labels name:\n${listLines(faults)}\n` +
        'Do not run it. Find out how it was made, delete it from the registry, and release again.',
    )
  }
  results.lineage = withImagePaths(lineage, agreedPaths(findings.flat()))
  runtime.log.info(
    `Verified ${plural(lineage.outputs.length, 'output')}: the image holds the data that its labels name`,
  )
}

async function imageToVerify(job: Job): Promise<Reference> {
  const { image, service } = job.settings
  const given = splitReference(image ?? '')
  if (namesImage(given)) return given
  if (service) return runningImage(job, service)
  throw new UsageError(
    'There is nothing to verify. Set image with a tag or digest, or set service and host.',
  )
}

/** The outputs are what gets hashed, so the data hash that people read has to follow from them. */
function requireConsistentLabels({ variants }: Image, lineage: Lineage, name: string): void {
  const { dataHash, dataDigest } = identifyData(lineage.outputs)
  const agrees = variants.map(labelsOf).every((labels) => {
    const claim = readLineage(labels, name)
    return (
      labels[dataHashLabel] === dataHash &&
      claim?.dataHash === dataHash &&
      claim.dataDigest === dataDigest
    )
  })
  if (agrees) return
  throw new Failure(
    `The labels of ${name} contradict each other: its outputs add up to the data hash ${dataHash}, ` +
      'and not every label says so. They were changed after the build. Release again.',
  )
}

function describeFaults({ variants }: Image, findings: readonly Finding[][]): string[] {
  return variants.flatMap(({ platform }, index) => {
    const where = variants.length > 1 ? `${formatPlatform(platform)}: ` : ''
    const faults = findings[index]?.filter(({ state }) => state !== 'intact') ?? []
    return faults.map((fault) => where + describeFinding(fault))
  })
}
