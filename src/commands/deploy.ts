import { UsageError } from '../runtime/errors.ts'

export function deploy(): Promise<void> {
  return Promise.reject(new UsageError('deploy is not available yet.'))
}
