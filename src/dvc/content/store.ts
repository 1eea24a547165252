import { randomUUID } from 'node:crypto'
import { copyFileSync, existsSync, linkSync, mkdirSync, readdirSync } from 'node:fs'
import { readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { codeOf, isAbsent } from '../../runtime/errors.ts'
import type { Algorithm } from './md5.ts'

export interface ObjectId {
  readonly hash: string
  readonly algorithm: Algorithm
}

const objectName = /^(files\/md5\/)?[0-9a-f]{2}\/[0-9a-f]{30}(\.dir)?$/

/** Where DVC keeps an object, in a cache and in a remote alike. */
export function objectKey({ hash, algorithm }: ObjectId): string {
  return `${algorithm === 'md5' ? 'files/md5/' : ''}${hash.slice(0, 2)}/${hash.slice(2)}`
}

/**
 * A folder in the layout of DVC's cache. Other runs may be using it, so an object appears whole or
 * not at all. Nothing in it is trusted: whoever reads an object hashes it.
 */
export class ObjectStore {
  readonly folder: string

  constructor(folder: string) {
    this.folder = folder
  }

  file(id: ObjectId): string {
    return join(this.folder, objectKey(id))
  }

  has(id: ObjectId): boolean {
    return existsSync(this.file(id))
  }

  /** A folder at an object's path is damage, and has to be dropped like any other. */
  hasFolderFor(id: ObjectId): boolean {
    return (
      this.has(id) && (statSync(this.file(id), { throwIfNoEntry: false })?.isDirectory() ?? false)
    )
  }

  read(id: ObjectId): Buffer | undefined {
    try {
      return readFileSync(this.file(id))
    } catch (error) {
      if (isAbsent(error) || codeOf(error) === 'EISDIR') return undefined
      throw error
    }
  }

  drop(id: ObjectId): void {
    rmSync(this.file(id), { force: true, recursive: true })
  }

  write(id: ObjectId, content: string | Buffer): void {
    place(this.file(id), (partial) => writeFileSync(partial, content, { mode: 0o444 }))
  }

  /** Adds a file that nothing will change afterwards, since the two may share their bytes. */
  add(id: ObjectId, source: string): void {
    linkOrCopy(source, this.file(id))
  }

  /** Takes over the objects of another store, and none of whatever else lies in it. */
  absorb(other: ObjectStore): void {
    if (!existsSync(other.folder)) return
    for (const entry of readdirSync(other.folder, { recursive: true, withFileTypes: true })) {
      const source = join(entry.parentPath, entry.name)
      const key = source.slice(other.folder.length + 1)
      const target = join(this.folder, key)
      if (entry.isFile() && objectName.test(key) && !existsSync(target)) linkOrCopy(source, target)
    }
  }
}

function linkOrCopy(source: string, target: string): void {
  mkdirSync(dirname(target), { recursive: true })
  try {
    linkSync(source, target)
  } catch {
    place(target, (partial) => copyFileSync(source, partial))
  }
}

function place(target: string, write: (partial: string) => void): void {
  const partial = join(dirname(target), `.${randomUUID()}.tmp`)
  mkdirSync(dirname(target), { recursive: true })
  try {
    write(partial)
    renameSync(partial, target)
  } finally {
    rmSync(partial, { force: true })
  }
}
