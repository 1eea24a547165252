import { UsageError } from '../runtime/errors.ts'

export function rollback(): Promise<void> {
  return Promise.reject(new UsageError('rollback is not available yet.'))
}
