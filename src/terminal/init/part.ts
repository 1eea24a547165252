/** A secret or a variable of the repository, which the workflow reads. */
export interface Need {
  readonly kind: 'secret' | 'variable'
  readonly name: string
  readonly description: string
}

/** A string is text, whatever it holds. Only a `Need` or an `expression` is evaluated. */
export type Value = string | true | Need | { readonly expression: string }

export type Values = Readonly<Record<string, Value | undefined>>

export interface Step {
  readonly uses: string
  /** What the commit in `uses` is tagged. Dependabot keeps the two in step. */
  readonly version?: string
  readonly with?: Values
  readonly env?: Values
}

/** What one subject, such as the registry, adds to the workflow. */
export interface Part {
  readonly inputs?: Values
  readonly env?: Values
  readonly earlierSteps?: readonly Step[]
  readonly permissions?: Readonly<Record<string, 'read' | 'write'>>
  /** What is left for a person to do or to know. */
  readonly notes?: readonly string[]
}

export function secret(name: string, description: string): Need {
  return { kind: 'secret', name, description }
}

export function variable(name: string, description: string): Need {
  return { kind: 'variable', name, description }
}

export function needsOf(parts: readonly Part[]): Need[] {
  return parts
    .flatMap(({ inputs, env, earlierSteps = [] }) => [
      ...earlierSteps.map((step) => step.with),
      inputs,
      env,
    ])
    .flatMap((values) => Object.values(values ?? {}))
    .filter((value) => typeof value === 'object' && 'kind' in value)
}
