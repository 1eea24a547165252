import { createHash } from 'node:crypto'
import { mkdir, readFile, realpath, rm, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { tool } from '../layout.ts'

/** Fills the tool folder `name`, unless it was already made, in this place, from this recipe. */
export async function step(
  name: string,
  recipe: unknown,
  make: (folder: string) => Promise<unknown>,
): Promise<void> {
  await mkdir(tool(), { recursive: true })
  // Worktrees may share the tools through a link, and must not take them for another place's.
  const folder = join(await realpath(tool()), name)
  const stampFile = join(folder, '.stamp')
  const stamp = createHash('sha256')
    .update(JSON.stringify([folder, recipe]))
    .digest('hex')
  if ((await readFile(stampFile, 'utf8').catch(() => '')) === stamp) return

  console.error(`Setting up ${name} (first run only)`)
  await rm(folder, { recursive: true, force: true })
  await mkdir(folder, { recursive: true })
  await make(folder)
  await writeFile(stampFile, stamp)
}
