// The licences of the libraries in a bundle. ncc's own --license leaves out about half of them.
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'

/** What webpack tells of the files that it bundled. */
export interface Stats {
  readonly modules?: readonly (Stats & { readonly nameForCondition?: string | null })[]
}

function packageFolders({ modules = [] }: Stats): string[] {
  return modules.flatMap((module) => [
    ...(module.nameForCondition?.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []),
    ...packageFolders(module),
  ])
}

function noticeOf(folder: string): string {
  const read = (file: string) => readFileSync(join(folder, file), 'utf8').replaceAll('\r', '')
  const { name, version, license } = JSON.parse(read('package.json')) as Record<string, string>
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|notice)/i.test(file))
    .sort()
    .map((file) => read(file).trim())
  if (!license && texts.length === 0) throw new Error(`${folder} has no licence to ship it under.`)
  return [`== ${name ?? ''} ${version ?? ''} (${license ?? 'see below'})`, ...texts].join('\n\n')
}

export function noticesOf(stats: Stats): string {
  const notices = [...new Set(packageFolders(stats))].map(noticeOf)
  return [...new Set(notices)]
    .sort()
    .map((notice) => `${notice}\n`)
    .join('\n')
}
