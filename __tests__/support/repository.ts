import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { repositoryRoot } from '../../lab/layout.ts'
import { sh } from '../../lab/shell.ts'

export const readOwn = (path) => readFileSync(join(repositoryRoot, path), 'utf8')

/** This repository's files that match a Git pathspec, committed or not. */
export async function ownFiles(pattern) {
  const command = ['git', 'ls-files', '--cached', '--others', '--exclude-standard', pattern]
  return (await sh(command, { cwd: repositoryRoot })).split('\n')
}
