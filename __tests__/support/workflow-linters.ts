// Each takes workflows by their file names, and gives its findings, or nothing.
import { join } from 'node:path'
import { stringify } from 'yaml'
import { tool } from '../../lab/layout.ts'
import { sh } from '../../lab/shell.ts'
import { tempFolder, writeFiles } from './files.ts'
import { readOwn } from './repository.ts'

const ours = 'org/dvc-swarm-deploy'

async function lint([program, ...args], workflows, otherFiles) {
  const cwd = tempFolder()
  writeFiles(join(cwd, '.github/workflows'), workflows)
  writeFiles(cwd, otherFiles)
  await sh(['git', 'init'], { cwd })
  return sh([tool('workflows/bin', program), ...args], { cwd }).then(
    () => '',
    ({ message }) => message,
  )
}

/** It reads the inputs and outputs only of a local action, so ours is made one. */
export function actionlint(workflows) {
  const local = Object.entries(workflows).map(([name, text]) => [
    name,
    text.replaceAll(`${ours}@v1`, './'),
  ])
  return lint(['actionlint', '-no-color'], Object.fromEntries(local), {
    'action.yml': readOwn('action.yml'),
    'dist/action/index.js': '',
    'dist/post/index.js': '',
  })
}

export function zizmor(workflows) {
  const policies = { [ours]: 'ref-pin', '*': 'hash-pin' }
  return lint(['zizmor', '--offline', '--quiet', '--strict-collection', '.'], workflows, {
    'zizmor.yml': stringify({ rules: { 'unpinned-uses': { config: { policies } } } }),
  })
}
