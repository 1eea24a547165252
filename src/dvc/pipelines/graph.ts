import { groupBy } from '../../runtime/collections.ts'
import { ancestors, isWithin } from '../../runtime/paths.ts'
import type { Catalog } from '../pointers/catalog.ts'
import { locate } from '../pointers/location.ts'
import { filled, pathItems, type Pipeline, type PipelineStage } from '../pointers/pipeline.ts'

/** The pipelines that lie in the working directory, or write into it. */
export function ownPipelines({ pipelines, folder }: Catalog): Pipeline[] {
  const writesHere = ({ entries }: PipelineStage) =>
    entries.some(({ path }) => isWithin(folder, path))
  return pipelines.filter(
    ({ pointer, stages }) => isWithin(folder, pointer) || stages.some(writesHere),
  )
}

export function inputsOf({ definition, variables, folder }: PipelineStage): string[] {
  const items = pathItems(filled(definition, ['deps'], variables), 'deps')
  return items.map(({ written }) => locate(folder, written))
}

/** The stages that lead to these paths, each after those that it depends on. */
export function stagesBehind({ pipelines }: Catalog, paths: readonly string[]): PipelineStage[] {
  const made = pipelines.flatMap(({ stages }) =>
    stages.flatMap((stage) => stage.entries.map(({ path }) => ({ path, stage }))),
  )
  const makersAt = groupBy(made, ({ path }) => path)
  const makersBelow = groupBy(
    made.flatMap(({ path, stage }) => ancestors(path).map((folder) => ({ folder, stage }))),
    ({ folder }) => folder,
  )
  const seen = new Set<PipelineStage>()
  const ordered: PipelineStage[] = []
  function visit(path: string): void {
    const holders = [path, ...ancestors(path)].flatMap((up) => makersAt.get(up) ?? [])
    for (const { stage } of [...holders, ...(makersBelow.get(path) ?? [])]) {
      if (seen.has(stage)) continue
      seen.add(stage)
      inputsOf(stage).forEach(visit)
      ordered.push(stage)
    }
  }
  paths.forEach(visit)
  return ordered
}
