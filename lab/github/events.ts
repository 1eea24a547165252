export interface Event {
  readonly name: string
  readonly ref: string
  readonly sha: string
  readonly payload: Record<string, unknown>
}

export const repositoryName = 'acme/model-api'

const repository = { full_name: repositoryName, private: true, default_branch: 'main' }

export function pushEvent(branch: string, sha: string): Event {
  const ref = `refs/heads/${branch}`
  return { name: 'push', ref, sha, payload: { ref, after: sha, repository } }
}

/** As on GitHub, the run is for a test merge of `head` into `base`. */
export function pullRequestEvent(
  number: number,
  { base, head, merge }: { base: string; head: string; merge: string },
): Event {
  const side = (sha: string) => ({ sha, repo: repository })
  return {
    name: 'pull_request',
    ref: `refs/pull/${number}/merge`,
    sha: merge,
    payload: { number, pull_request: { number, base: side(base), head: side(head) }, repository },
  }
}
