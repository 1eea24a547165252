import { stringify } from 'yaml'
import { stepAction, task } from './any-command.ts'
import { pipelineTasks } from './pipeline-tasks.ts'
import { pipelines } from './pipelines.ts'
import { resource } from './step.ts'

const notice = 'Made by "npm run generate" from scripts/tekton/ and src/settings/. Edit those.'

/** The generated part of tekton/, by path. */
export function tektonFiles(): Record<string, string> {
  const resources = [
    ['stepactions/dvc-swarm-deploy', stepAction],
    ['tasks/dvc-swarm-deploy', task],
    ...Object.entries(pipelineTasks).map(
      ([name, spec]) => [`tasks/${name}`, resource('Task', name, spec)] as const,
    ),
    ...Object.entries(pipelines).map(([name, each]) => [`pipelines/${name}`, each] as const),
  ] as const
  // Kubernetes reads YAML 1.1, in which more words than true and false are booleans.
  const options = { aliasDuplicateObjects: false, version: '1.1', lineWidth: 100 } as const
  return Object.fromEntries(
    resources.map(([path, each]) => [
      `tekton/${path}.yaml`,
      `# ${notice}\n${stringify(each, options)}`,
    ]),
  )
}
