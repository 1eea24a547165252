import { writeFile } from 'node:fs/promises'
import { join, relative } from 'node:path'
import { leavesRoot } from '../runtime/paths.ts'
import { scratchFolder, type Runtime } from '../runtime/runtime.ts'
import { readTextIfPresent } from '../runtime/text.ts'

export interface Recipe {
  readonly context: string
  readonly dockerfile: string
  readonly environment: Readonly<Record<string, string>>
  /** Absolute paths that must not enter the build context. */
  readonly hidden: readonly string[]
}

const alwaysHidden = ['cache', 'tmp', 'config.local'].map((name) => `**/.dvc/${name}`)

/**
 * Writes a private copy of the Dockerfile that also sets our environment, and gives its path.
 * BuildKit prefers an ignore file that is named after the Dockerfile, so one goes beside the copy,
 * with the user's rules and then ours. None of the user's files is changed.
 */
export async function writeRecipe(runtime: Runtime, recipe: Recipe): Promise<string> {
  const { context, dockerfile, environment } = recipe
  const copy = join(await scratchFolder(runtime, 'build'), 'Dockerfile')
  const variables = Object.entries(environment).map(([name, value]) => `${name}=${value}`)
  const instructions = (await readTextIfPresent(dockerfile)) ?? ''
  await writeFile(copy, `${instructions}\nENV ${variables.join(' ')}\n`)

  const theirs =
    (await readTextIfPresent(`${dockerfile}.dockerignore`)) ??
    (await readTextIfPresent(join(context, '.dockerignore')))
  const hidden = [...recipe.hidden, runtime.scratch, ...(await gitCredentialFiles(context))]
    .map((path) => relative(context, path))
    .filter((path) => path && !leavesRoot(path))
  const rules = [theirs ?? '', ...alwaysHidden, ...hidden.map(literalPattern)]
  await writeFile(`${copy}.dockerignore`, `${rules.join('\n')}\n`)
  return copy
}

/** actions/checkout leaves its token in Git's config, where `COPY . .` would pick it up. */
async function gitCredentialFiles(context: string): Promise<string[]> {
  const file = join(context, '.git/config')
  const config = await readTextIfPresent(file)
  return config && /extraheader|https?:\/\/[^/\s]+@/i.test(config) ? [file] : []
}

/**
 * Docker turns a pattern into a regular expression and, depending on its version, escapes little on
 * the way. A class of one character means that character to all of them.
 */
export function literalPattern(path: string): string {
  const escape = (character: string) => {
    if ('\\[]*?^'.includes(character)) return `\\${character}`
    return /[\r\n]/.test(character) ? '?' : `[${character}]`
  }
  return `/${path.replace(/[\\[\]*?^+(){}|\r\n]|\s$/g, escape)}`
}
