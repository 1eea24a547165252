// Rebuilds dist/ from nothing: one bundle for each program and worker.
import { rm } from 'node:fs/promises'
import { sh } from '../lab/shell.ts'

const entries = {
  action: 'src/action.ts',
  post: 'src/post.ts',
  cli: 'src/cli.ts',
  tekton: 'src/tekton.ts',
  'hash-worker': 'src/workers/hash.ts',
  'cache-worker': 'src/workers/cache.ts',
}

await rm('dist', { recursive: true, force: true })
await Promise.all(
  Object.entries(entries).map(([name, entry]) =>
    sh([
      ...['node_modules/.bin/ncc', 'build', entry, '--out', `dist/${name}`],
      ...['--transpile-only', '--no-cache', '--license', 'licenses.txt'],
    ]),
  ),
)
