import { asText, scalar, type Primitive, type Tree } from '../dvc/documents/tree.ts'
import { unique } from '../runtime/collections.ts'

export type MetricValue = Exclude<Primitive, null>

/** Each file's metrics, by their names joined with dots. */
export type Metrics = ReadonlyMap<string, ReadonlyMap<string, MetricValue>>

export interface MetricChange {
  readonly file: string
  readonly name: string
  readonly old: MetricValue | undefined
  readonly new: MetricValue | undefined
  readonly change: number | undefined
}

/** As in DVC, lists and nulls are no metrics. */
export function flattenMetrics(tree: Tree, path: readonly string[] = []): [string, MetricValue][] {
  if (tree.kind === 'dict') {
    return [...tree.entries].flatMap(([key, value]) => flattenMetrics(value, [...path, key]))
  }
  if (tree.kind === 'list' || tree.value === null) return []
  const name = asText(scalar(tree, path.join('.')), 'a name')
  return [[name, typeof tree.value === 'string' ? asText(tree, name) : tree.value]]
}

export function diffMetrics(base: Metrics, head: Metrics): MetricChange[] {
  return unique([...head.keys(), ...base.keys()]).flatMap((file) => {
    const before = base.get(file) ?? new Map<string, MetricValue>()
    const after = head.get(file) ?? new Map<string, MetricValue>()
    return unique([...after.keys(), ...before.keys()]).flatMap((name) => {
      const [old, current] = [before.get(name), after.get(name)]
      const change = difference(old, current)
      return old === current || change === 0 ? [] : [{ file, name, old, new: current, change }]
    })
  })
}

function difference(old?: MetricValue, current?: MetricValue): number | undefined {
  if (old === undefined || current === undefined) return undefined
  if (typeof old === 'string' || typeof current === 'string') return undefined
  if (typeof old === 'bigint' && typeof current === 'bigint') return Number(current - old)
  return Number(current) - Number(old)
}
