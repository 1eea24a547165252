import { rm } from 'node:fs/promises'
import { join } from 'node:path'
import { sh } from '../shell.ts'
import { step } from './step.ts'

/** GitHub's descriptions of its API. The whole package is too large for every `npm ci` to unpack. */
export function downloadOpenApi(): Promise<void> {
  const spec = '@octokit/openapi@24.0.0'
  return step('openapi', spec, async (cwd) => {
    const archive = await sh(['npm', 'pack', '--silent', spec], { cwd })
    const wanted = [
      '--wildcards',
      '--exclude=*.deref.json',
      '*/api.github.com.json',
      '*/ghes-*.json',
    ]
    await sh(['tar', '--extract', '--strip-components=2', `--file=${archive}`, ...wanted], { cwd })
    await rm(join(cwd, archive))
  })
}
