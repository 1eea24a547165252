import type { Runtime } from './runtime.ts'

type Task<T> = (runtime: Runtime) => Promise<T>

/** Runs two tasks at once. The first to fail cancels the other, which is still waited for. */
export async function together<A, B>(runtime: Runtime, a: Task<A>, b: Task<B>): Promise<[A, B]> {
  const failure = new AbortController()
  const shared = { ...runtime, signal: AbortSignal.any([runtime.signal, failure.signal]) }
  const tasks = [a(shared), b(shared)] as const
  await Promise.all(tasks.map((task) => task.catch((error: unknown) => failure.abort(error))))
  failure.signal.throwIfAborted()
  return Promise.all(tasks)
}

/** Maps a few items at a time. After a failure nothing new is started, and nothing is left running. */
export async function mapAtOnce<T, R>(
  items: readonly T[],
  limit: number,
  work: (item: T) => Promise<R>,
): Promise<R[]> {
  const results: R[] = []
  const errors: unknown[] = []
  const queue = items.entries()
  async function drain(): Promise<void> {
    for (const [index, item] of queue) {
      if (errors.length === 0) results[index] = await work(item)
    }
  }
  const lane = () => drain().catch((error: unknown) => errors.push(error))
  await Promise.all(Array.from({ length: limit }, lane))
  if (errors.length > 0) throw errors[0]
  return results
}
