import { setTimeout } from 'node:timers/promises'
import type { Runtime } from './runtime.ts'

/** Waits, or throws the reason for cancelling as soon as there is one. */
export async function pause({ signal }: Runtime, milliseconds: number): Promise<void> {
  await setTimeout(milliseconds, undefined, { signal }).catch(() => signal.throwIfAborted())
}

/** Stops waiting for work that a cancel does not stop. */
export function unlessCancelled<T>({ signal }: Runtime, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const cancel = () => reject(signal.reason as Error)
    if (signal.aborted) cancel()
    signal.addEventListener('abort', cancel)
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', cancel))
  })
}
