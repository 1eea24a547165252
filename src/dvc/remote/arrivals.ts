import { readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { sum } from '../../runtime/collections.ts'

/**
 * Gives a function that tells how many bytes have arrived in a cache folder since now. dvc shows no
 * progress in a pipe, so its files are watched instead.
 */
export function watchArrivals(cache: string): () => number {
  const start = Date.now()
  const settled = new Map<string, number>()

  function arrivedIn(folder: string): number {
    if (modifiedAt(folder) < start) return 0
    return sum(
      list(folder).map((name) => {
        const file = join(folder, name)
        const bytes = settled.get(file) ?? (modifiedAt(file) < start ? 0 : sizeOf(file))
        if (!name.endsWith('.tmp')) settled.set(file, bytes)
        return bytes
      }),
    )
  }

  const buckets = (layout: string) =>
    list(layout)
      .filter((name) => name.length === 2)
      .map((name) => join(layout, name))
  return () => sum([cache, join(cache, 'files/md5')].flatMap(buckets).map(arrivedIn))
}

// Files come and go while dvc works, and a progress line is not worth failing for.
function orElse<T>(fallback: T, read: () => T): T {
  try {
    return read()
  } catch {
    return fallback
  }
}

const list = (folder: string) => orElse([], () => readdirSync(folder))
const modifiedAt = (path: string) => orElse(0, () => statSync(path).mtimeMs)
const sizeOf = (file: string) => orElse(0, () => statSync(file).size)
