import { FileError } from '../../runtime/errors.ts'
import { joinPath } from '../../runtime/paths.ts'
import { asDict, asText, dict, list, pythonText, scalar } from '../documents/tree.ts'
import type { Dict, Scalar, Tree } from '../documents/tree.ts'

/** Reads a file of the commit, or gives undefined when there is none. */
export type ReadDocument = (path: string) => Promise<Tree | undefined>

/** The values that `${…}` in a `dvc.yaml` can name. */
export interface Variables {
  readonly values: ReadonlyMap<string, Tree>
  /** Why some may be lacking. It matters only once a name is not found. */
  readonly unread?: FileError
}

const reference = /(?<!\\)\$\{(.*?)\}/g

/** Adds the items of a `vars` list: mappings, `file`, or `file:key,key`. */
export async function loadVariables(
  base: Variables,
  items: readonly Tree[],
  folder: string,
  read: ReadDocument,
): Promise<Variables> {
  let { values, unread } = base
  for (const item of items) {
    try {
      const more = item.kind === 'dict' ? item : await readVarsFile(item, folder, read)
      values = merge(values, more.entries)
    } catch (error) {
      if (!(error instanceof FileError)) throw error
      unread ??= error
    }
  }
  return { values, unread }
}

async function readVarsFile(item: Tree, folder: string, read: ReadDocument): Promise<Dict> {
  const [name = '', selection] = asText(item, 'an item of "vars"').split(':')
  const path = joinPath(folder, name)
  const document = await read(path)
  if (!document) throw new FileError(item, `"vars" names ${path}, which is not in Git. Commit it.`)
  const all = asDict(document, 'a file of variables')
  const keys = selection?.split(',')
  return selection
    ? dict(
        all,
        [...all.entries].filter(([key]) => keys?.includes(key)),
      )
    : all
}

function merge(base: Dict['entries'], more: Dict['entries']): Dict['entries'] {
  const merged = new Map(base)
  for (const [key, value] of more) {
    const earlier = merged.get(key)
    const both = earlier?.kind === 'dict' && value.kind === 'dict'
    merged.set(key, both ? dict(earlier, merge(earlier.entries, value.entries)) : value)
  }
  return merged
}

export function bind(variables: Variables, bindings: Iterable<[string, Tree]>): Variables {
  return { ...variables, values: new Map([...variables.values, ...bindings]) }
}

/** Fills in every `${…}`, in keys as well as in values. */
export function interpolate(tree: Tree, variables: Variables): Tree {
  if (tree.kind === 'scalar') return interpolateScalar(tree, variables)
  const fill = (child: Tree) => interpolate(child, variables)
  if (tree.kind === 'list') return list(tree, tree.items.map(fill))
  const fillKey = (key: string) => asText(fill(scalar(tree, key)), `"${key}"`)
  return dict(
    tree,
    [...tree.entries].map(([key, value]) => [fillKey(key), fill(value)]),
  )
}

function interpolateScalar(template: Scalar, variables: Variables): Tree {
  const { value } = template
  if (typeof value !== 'string' || !value.includes('${')) return template

  const [first] = value.matchAll(reference)
  if (first?.[0] === value) {
    const found = lookUp(first[1] ?? '', template, variables)
    return found.kind === 'scalar' ? scalar(template, found.value) : found
  }
  const filled = value.replace(reference, (written, name: string) => {
    const found = lookUp(name, template, variables)
    if (found.kind === 'scalar') return pythonText(found.value)
    throw new FileError(template, `${written} is a list or a mapping. Name one value in it.`)
  })
  return scalar(template, filled.replaceAll('\\${', '${'))
}

function lookUp(name: string, template: Scalar, { values, unread }: Variables): Tree {
  let found: Tree | undefined = { ...template, kind: 'dict', entries: values }
  for (const step of name.replaceAll(']', '').split(/[.[]/)) {
    const key = step.trim()
    if (found?.kind === 'dict') found = found.entries.get(key)
    else if (found?.kind === 'list' && /^-?\d+$/.test(key)) found = found.items.at(Number(key))
    else found = undefined
  }
  if (found?.kind === 'scalar') return { ...found, text: asText(found, name) }
  if (found) return found
  throw (
    unread ??
    new FileError(template, `\${${name}} is not defined. Add it to params.yaml or to "vars".`)
  )
}
