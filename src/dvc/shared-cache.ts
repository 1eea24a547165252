import { createHash } from 'node:crypto'
import { rm } from 'node:fs/promises'
import { messageOf } from '../runtime/errors.ts'
import type { Runtime } from '../runtime/runtime.ts'
import { objectsOf } from './content/plan.ts'
import { objectKey, ObjectStore } from './content/store.ts'
import type { Output } from './pointers/output.ts'

/** A CI service that keeps the content of one folder between runs, in entries that never change. */
export interface CacheService {
  readonly folder: string
  /** Restores the newest entry that starts with the first prefix to match, and gives its key. */
  restore(prefixes: readonly string[]): Promise<string | undefined>
  save(key: string): Promise<void>
}

/**
 * From the narrowest to the widest: this very data, other versions of these outputs, and anything
 * from this folder. A saved key adds the time to the first, so that a good entry can take over from
 * a damaged one, which cannot be replaced.
 */
export function cachePrefixes(folder: string, outputs: readonly Output[]): [string, ...string[]] {
  const digest = (lines: readonly string[], length: number) =>
    createHash('sha256').update(lines.toSorted().join('\n')).digest('hex').slice(0, length)
  const place = `dvc-swarm-deploy-v1-${digest([folder], 8)}-`
  const paths = `${place}${digest(
    outputs.map(({ path }) => path),
    8,
  )}-`
  return [`${paths}${digest(outputs.map(objectKey), 32)}-`, paths, place]
}

/** Carries a release's objects between the local store and the service. Trouble is only a warning. */
export class SharedCache {
  readonly #runtime: Runtime
  readonly #service: CacheService
  readonly #outputs: readonly Output[]
  readonly #prefixes: [string, ...string[]]
  #restored: 'not tried' | 'this data' | 'other data' = 'not tried'

  constructor(runtime: Runtime, service: CacheService, folder: string, outputs: readonly Output[]) {
    this.#runtime = runtime
    this.#service = service
    this.#outputs = outputs.filter(({ cached }) => cached)
    this.#prefixes = cachePrefixes(folder, this.#outputs)
  }

  get tried(): boolean {
    return this.#restored !== 'not tried'
  }

  async restoreInto(store: ObjectStore): Promise<void> {
    this.#restored = 'other data'
    await this.#staged('restored', async (staging) => {
      const key = await this.#service.restore(this.#prefixes)
      this.#runtime.log.info(key ? `Restored the cache ${key}` : 'No cache has been saved yet')
      if (!key) return
      store.absorb(staging)
      if (key.startsWith(this.#prefixes[0])) this.#restored = 'this data'
    })
  }

  /** Saves this release's objects and no others, so that entries do not grow with history. */
  async saveFrom(store: ObjectStore, downloaded: boolean): Promise<void> {
    if (!downloaded && this.#restored !== 'other data') return
    await this.#staged('saved', async (staging) => {
      for (const object of this.#outputs.flatMap((output) => objectsOf(output, store))) {
        if (store.has(object) && !staging.has(object)) staging.add(object, store.file(object))
      }
      const key = `${this.#prefixes[0]}${Date.now().toString(36)}`
      await this.#service.save(key)
      this.#runtime.log.info(`Saved the cache ${key}`)
    })
  }

  async #staged(verb: string, work: (staging: ObjectStore) => Promise<void>): Promise<void> {
    const { folder } = this.#service
    const clear = () => rm(folder, { recursive: true, force: true })
    try {
      await clear()
      await work(new ObjectStore(folder)).finally(clear)
    } catch (error) {
      this.#runtime.signal.throwIfAborted()
      this.#runtime.log.warn(
        `The cache could not be ${verb}, and the run goes on without it: ${messageOf(error)}`,
      )
    }
  }
}
