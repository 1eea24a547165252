// dvc never sees the user's project. It gets a throwaway one with a config and a fresh pointer for
// each output. So secrets touch no file of the user's, nothing depends on an earlier run's state,
// and neither a broken pointer elsewhere nor a format that DVC 3 refuses can stop it.
import { mkdir, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { relativePath } from '../../runtime/paths.ts'
import { unicodeEscape } from '../../runtime/text.ts'
import type { ObjectStore } from '../content/store.ts'
import { asDict, field, textField, type Dict, type Tree } from '../documents/tree.ts'
import type { Output } from '../pointers/output.ts'
import { remoteSections, resolveLocation, schemeOf } from './config.ts'
import { formatIni, iniOf, mergeIni, type Ini } from './ini.ts'

export interface ScratchProject {
  /** The root of the real repository. */
  readonly root: string
  readonly config: Ini
  readonly store: ObjectStore
  readonly outputs: readonly Output[]
}

export async function writeScratchProject(folder: string, project: ScratchProject): Promise<void> {
  await mkdir(join(folder, '.dvc'))
  const config = formatIni(scratchConfig(project, join(folder, '.dvc/site')))
  await writeFile(join(folder, '.dvc/config'), config, { mode: 0o600 })
  for (const [index, output] of project.outputs.entries()) {
    const pointer = toYaml(freshPointer(output, project.root))
    await writeFile(join(folder, `pointer-${index}.dvc`), pointer, { mode: 0o600 })
  }
}

/** JSON is YAML, once the characters that YAML forbids or takes for line breaks are escaped. */
export function toYaml(value: object): string {
  return JSON.stringify(value).replace(/[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g, unicodeEscape)
}

/** The same path as in the real project: a cloud-versioned remote stores files by path. */
export function scratchPath({ project, path }: Output): string {
  return relativePath(project, path)
}

function scratchConfig({ config, store }: ScratchProject, siteCache: string): Ini {
  const keep = (section: string, option: string) => {
    const value = config.get(section)?.get(option)
    return value ? { [option]: value } : {}
  }
  const remotes = [...remoteSections(config)]
    .filter(([, options]) => options.has('url'))
    .map(([name, options]) => {
      // dvc would throw a corrupt download away and call it missing. We want to name its hash.
      const verifies = options.has('verify') || /^(gdrive|oss):/.test(options.get('url') ?? '')
      const overrides: [string, string][] = verifies ? [['verify', 'false']] : []
      return [`remote "${name}"`, new Map([...options, ...overrides])] as const
    })
  const core = { no_scm: 'true', analytics: 'false', check_update: 'false' }
  return mergeIni([
    iniOf({
      core: { ...core, ...keep('core', 'remote'), site_cache_dir: siteCache },
      // Links make dvc's own checkout cost next to nothing. The real one is ours.
      cache: { dir: store.folder, type: 'symlink,copy', ...keep('cache', 'shared') },
    }),
    new Map(remotes),
  ])
}

function freshPointer(output: Output, root: string): object {
  const hashName = output.algorithm === 'md5' ? { hash: 'md5' } : {}
  const version = output.manifest
    ? { files: plainField(output.record, 'files') }
    : { md5: output.hash, size: output.size }
  const out = {
    path: scratchPath(output),
    ...hashName,
    ...version,
    ...pick(output.record, ['cloud', 'etag', 'version_id']),
    remote: output.remote,
  }
  if (!output.importedFrom) return { outs: [out] }
  const { dependency, folder } = output.importedFrom
  return { frozen: true, deps: [freshDependency(dependency, join(root, folder))], outs: [out] }
}

function freshDependency(dependency: Dict, folder: string): object {
  const versions = ['md5', 'hash', 'etag', 'checksum', 'version_id', 'size', 'files']
  const kept = pick(dependency, [...versions, 'fs_config', 'db'])
  const path = textField(dependency, 'path')
  const source = field(dependency, 'repo')
  if (!source) return { ...kept, path: path && resolveLocation(folder, path) }

  const repo = pick(asDict(source, '"repo"'), ['url', 'rev', 'rev_lock', 'remote', 'config'])
  for (const key of ['url', 'config']) {
    if (typeof repo[key] === 'string') repo[key] = resolveLocation(folder, repo[key])
  }
  return { ...kept, path, repo }
}

/** The scheme of the URL that an output is read from instead of a remote, if it is. */
export function importScheme({ importedFrom }: Output): string | undefined {
  if (!importedFrom) return undefined
  const { dependency } = importedFrom
  if (field(dependency, 'repo')) return 'git'
  const isVersioned = field(dependency, 'version_id') ?? field(dependency, 'files')
  return isVersioned && schemeOf(textField(dependency, 'path') ?? '')
}

function pick(parent: Dict, keys: readonly string[]): Record<string, unknown> {
  return Object.fromEntries(keys.map((key) => [key, plainField(parent, key)]))
}

function plainField(parent: Dict, key: string): unknown {
  const value = field(parent, key)
  return value && plain(value, key)
}

/** Hashes, revisions and version ids are text, however much they look like numbers. */
function plain(tree: Tree, key: string): unknown {
  if (tree.kind === 'list') return tree.items.map((item) => plain(item, key))
  if (tree.kind === 'dict') return pick(tree, [...tree.entries.keys()])
  if (key === 'md5') return tree.text.trim().toLowerCase()
  if (key === 'size') return Number(tree.value)
  return typeof tree.value === 'boolean' ? tree.value : tree.text
}
