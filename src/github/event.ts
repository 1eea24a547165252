import type { Proposal } from '../commands/host.ts'

/** The parts of an event's payload that we read. */
export interface Payload {
  readonly repository?: { readonly private?: boolean; readonly default_branch?: string }
  readonly pull_request?: {
    readonly number: number
    readonly base: { readonly sha: string }
    readonly head: { readonly sha: string }
  }
  readonly merge_group?: { readonly base_sha: string; readonly head_sha: string }
}

export interface WorkflowEvent {
  readonly name: string
  readonly ref: string
  readonly payload: Payload
}

export function proposalOf({ payload }: WorkflowEvent): Proposal | undefined {
  const { pull_request: pull, merge_group: group } = payload
  if (pull) return { base: pull.base.sha, head: pull.head.sha }
  return group && { base: group.base_sha, head: group.head_sha }
}

/** Why `deploy: auto` does not deploy on this event, or undefined if it does. */
export function holdsBack({ name, ref, payload }: WorkflowEvent): string | undefined {
  // A schedule always runs on the default branch, and its payload may not name it.
  if (name === 'schedule') return undefined
  if (!['push', 'workflow_dispatch', 'repository_dispatch'].includes(name)) {
    return `"deploy: auto" does not deploy on a ${name} event`
  }
  const branch = payload.repository?.default_branch
  if (!branch) return 'the event does not say which branch is the default one'
  return ref === `refs/heads/${branch}` ? undefined : `${ref} is not the default branch, ${branch}`
}
