import { ancestors } from '../../runtime/paths.ts'
import { isDirectory, type Output } from '../pointers/output.ts'
import { parseManifest, type Manifest } from './manifest.ts'
import { md5 } from './md5.ts'
import type { ObjectId, ObjectStore } from './store.ts'
import { memberPath, type FoundFile, type Survey } from './survey.ts'

/** One object of an output, and the path in the workspace that it stands for. */
export interface Wanted extends ObjectId {
  readonly output: Output
  readonly path: string
}

export interface Damaged extends Wanted {
  readonly actual: string
}

/** A file in the workspace that is not what the pointer has there. */
export interface Stray {
  readonly output: Output
  readonly file: FoundFile
  /** Undefined when the pointer has no file there at all. */
  readonly expected: string | undefined
}

/** What it takes to make the workspace match the pointers. */
export interface Plan {
  /** Files to write. */
  readonly lacking: readonly Wanted[]
  /** Files in the way. */
  readonly strays: readonly Stray[]
  /** Links to nothing, where data belongs. Replacing them loses nothing. */
  readonly deadLinks: readonly FoundFile[]
  /** Objects that the store does not have. A directory's files are unknown until its listing is in. */
  readonly absent: readonly Wanted[]
  readonly damagedListings: readonly Damaged[]
}

export function planWorkspace(surveys: readonly Survey[], store: ObjectStore): Plan {
  const plans = surveys.map((survey) => planOutput(survey, store))
  return {
    lacking: plans.flatMap((plan) => plan.lacking ?? []),
    strays: plans.flatMap((plan) => plan.strays ?? []),
    deadLinks: plans.flatMap((plan) => plan.deadLinks ?? []),
    absent: plans.flatMap((plan) => plan.absent ?? []),
    damagedListings: plans.flatMap((plan) => plan.damagedListings ?? []),
  }
}

function planOutput({ output, files }: Survey, store: ObjectStore): Partial<Plan> {
  const expected = expectedFiles(output, store)
  if (!expected) {
    const listing = wanted(output, '', output.hash)
    if (store.hasFolderFor(output)) return { damagedListings: [{ ...listing, actual: 'a folder' }] }
    const bytes = store.read(output)
    if (!bytes) return { absent: [listing] }
    return { damagedListings: [{ ...listing, actual: `${md5(bytes)}.dir` }] }
  }
  const lacking = [...expected]
    .filter(([member, hash]) => !files.get(member)?.hashes.includes(hash))
    .map(([member, hash]) => wanted(output, member, hash))
  const isInTheWay = obstacleTest(expected)
  const strays: Stray[] = []
  const deadLinks: FoundFile[] = []
  for (const [member, file] of files) {
    const hash = expected.get(member)
    const belongs = hash ? file.hashes.includes(hash) : file.ignored && !isInTheWay(member)
    if (file.isDead && (hash || member === '')) deadLinks.push(file)
    else if (!belongs) strays.push({ output, file, expected: hash })
  }
  return { lacking, strays, deadLinks, absent: lacking.filter((object) => !store.has(object)) }
}

/** Even a file that DVC overlooks cannot stay where a folder belongs, or below where a file does. */
function obstacleTest(expected: Manifest): (member: string) => boolean {
  let folders: ReadonlySet<string> | undefined
  return (member) => {
    folders ??= new Set([...expected.keys()].flatMap(ancestors))
    return folders.has(member) || ['', ...ancestors(member)].some((up) => expected.has(up))
  }
}

/** An output's files by their path inside it, if that is known. A single file's path is `''`. */
export function expectedFiles(output: Output, store: ObjectStore): Manifest | undefined {
  if (!isDirectory(output)) return new Map([['', output.hash]])
  if (output.manifest) return output.manifest
  const bytes = store.read(output)
  return bytes && parseManifest(bytes, output.hash)
}

/** Every object that an output is made of, as far as the store can tell. */
export function objectsOf(output: Output, store: ObjectStore): ObjectId[] {
  const hashes = new Set([output.hash, ...(expectedFiles(output, store)?.values() ?? [])])
  return [...hashes].map((hash) => ({ hash, algorithm: output.algorithm }))
}

function wanted(output: Output, member: string, hash: string): Wanted {
  return { output, path: memberPath(output, member), hash, algorithm: output.algorithm }
}
