import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

/** The entry file of a worker: its source in a checkout, or its own bundle beside ours in `dist/`. */
export function workerFile(name: 'hash' | 'cache'): string {
  const here = fileURLToPath(import.meta.url)
  const path = here.endsWith('.ts') ? ['workers', `${name}.ts`] : [`${name}-worker`, 'index.js']
  return join(dirname(dirname(here)), ...path)
}
