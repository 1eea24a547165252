// Events as GitHub has really sent them, with the lab's repository and commits put in.
import { createRequire } from 'node:module'

type Fields = Record<string, unknown>

export interface Event {
  readonly name: string
  readonly ref: string
  readonly sha: string
  readonly payload: Fields
  readonly pull?: { readonly number: number; readonly head: string }
}

export const repositoryName = 'acme/model-api'

const recorded = createRequire(import.meta.url)('@octokit/webhooks-examples') as {
  name: string
  examples: Fields[]
}[]

export function examplesOf(event: string): Fields[] {
  return recorded.find(({ name }) => name === event)?.examples ?? []
}

const [push = {}] = examplesOf('push')
const synchronize = examplesOf('pull_request').find(({ action }) => action === 'synchronize') ?? {}
const repository = {
  ...(push.repository as Fields),
  full_name: repositoryName,
  private: true,
  default_branch: 'main',
}

export function pushEvent(branch: string, sha: string): Event {
  const ref = `refs/heads/${branch}`
  return { name: 'push', ref, sha, payload: { ...push, ref, after: sha, repository } }
}

/** As on GitHub, the run is for a test merge of `head` into `base`. */
export function pullRequestEvent(
  number: number,
  { base, head, merge }: { base: string; head: string; merge: string },
  from = repositoryName,
): Event {
  const example = synchronize.pull_request as Record<string, Fields>
  const pull_request = {
    ...example,
    number,
    base: { ...example.base, sha: base, repo: repository },
    head: { ...example.head, sha: head, repo: { ...repository, full_name: from } },
  }
  return {
    name: 'pull_request',
    ref: `refs/pull/${number}/merge`,
    sha: merge,
    payload: { ...synchronize, number, pull_request, repository },
    pull: { number, head },
  }
}
