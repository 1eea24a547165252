import { stringify } from 'yaml'
import type { Part, Step, Value, Values } from './part.ts'

const action = 'org/dvc-swarm-deploy@v1'

/** The package does not know which repository it was installed from. */
export const actionNote = `Change "${action}" to the repository and the tag that you take this action from.`

export function workflowText(name: string, branch: string, parts: readonly Part[]): string {
  const merged = <T>(pick: (part: Part) => Readonly<Record<string, T>> | undefined) =>
    Object.fromEntries(parts.flatMap((part) => Object.entries(pick(part) ?? {})))
  const steps: Step[] = [
    { uses: 'actions/checkout@v5' },
    ...parts.flatMap(({ earlierSteps = [] }) => earlierSteps),
    { uses: action, with: merged(({ inputs }) => inputs), env: merged(({ env }) => env) },
  ]
  const job = {
    'runs-on': 'ubuntu-latest',
    steps: steps.map((step) => ({ ...step, with: written(step.with), env: written(step.env) })),
  }
  const sections = {
    name,
    on: { pull_request: null, push: { branches: [literalFilter(branch)] } },
    permissions: { contents: 'read', 'pull-requests': 'write', ...merged((p) => p.permissions) },
    jobs: { release: job },
  }
  return Object.entries(sections)
    .map(([key, value]) => stringify({ [key]: value }, { nullStr: '', lineWidth: 0 }))
    .join('\n')
}

/** A branch filter is a pattern. Git allows no other of its special characters in a name. */
const literalFilter = (branch: string) => branch.replace(/[+!]/g, '\\$&')

function written(values: Values = {}): Record<string, string> | undefined {
  const given = Object.entries(values).flatMap(([name, value]) =>
    value ? [[name, spell(value)] as const] : [],
  )
  return given.length > 0 ? Object.fromEntries(given) : undefined
}

function spell(value: Value): string {
  // GitHub evaluates "${{" in any string, however YAML quotes it.
  if (typeof value === 'string') return value.replaceAll('${{', () => "${{ '${{' }}")
  if ('expression' in value) return `\${{ ${value.expression} }}`
  return `\${{ ${value.kind === 'secret' ? 'secrets' : 'vars'}.${value.name} }}`
}
