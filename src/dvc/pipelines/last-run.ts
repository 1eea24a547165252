import { posix } from 'node:path'
import { joinPath } from '../../runtime/paths.ts'
import type { ObjectId } from '../content/store.ts'
import { asDict, dictField, field, listField, textField } from '../documents/tree.ts'
import type { Catalog } from '../pointers/catalog.ts'
import { locate } from '../pointers/location.ts'
import { lockedStages } from '../pointers/lock.ts'
import type { PipelineStage } from '../pointers/pipeline.ts'
import { flatten, type Values } from '../values.ts'
import { commandOf } from './command.ts'

/** What `dvc.lock` records of a stage. */
export interface LastRun {
  readonly command: string
  readonly inputs: ReadonlyMap<string, ObjectId>
  readonly params: Values
  readonly outputs: ReadonlyMap<string, ObjectId>
}

/** Undefined for a stage that never ran. */
export async function lastRunOf(
  { read }: Catalog,
  { name, pointer, folder }: PipelineStage,
): Promise<LastRun | undefined> {
  const lock = await read(joinPath(posix.dirname(pointer), 'dvc.lock'))
  const found = lock && field(lockedStages(lock), name)
  if (!found) return undefined
  const record = asDict(found, `the stage "${name}"`)
  const hashes = (key: string) =>
    new Map(
      listField(record, key).map((item) => {
        const each = asDict(item, `an item of "${key}"`)
        // An input in the cloud has no MD5, and goes by whatever the store gives it.
        const hash =
          textField(each, 'md5') ?? textField(each, 'etag') ?? textField(each, 'checksum') ?? ''
        const algorithm = textField(each, 'hash') === 'md5' ? 'md5' : 'md5-dos2unix'
        return [
          locate(folder, textField(each, 'path') ?? ''),
          { hash: hash.trim().toLowerCase(), algorithm },
        ] as const
      }),
    )
  const params = [...dictField(record, 'params').entries].map(
    ([file, values]) => [locate(folder, file), new Map(flatten(values, 'params'))] as const,
  )
  return {
    command: commandOf(record),
    inputs: hashes('deps'),
    params: new Map(params),
    outputs: hashes('outs'),
  }
}
