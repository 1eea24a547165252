import { setTimeout } from 'node:timers/promises'
import type { Runtime } from './runtime.ts'

/** Waits, or throws the reason for cancelling as soon as there is one. */
export async function pause({ signal }: Runtime, milliseconds: number): Promise<void> {
  await setTimeout(milliseconds, undefined, { signal }).catch(() => signal.throwIfAborted())
}
