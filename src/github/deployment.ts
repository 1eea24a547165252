import { getOctokit } from '@actions/github'
import type { DeploymentEnd } from '../commands/host.ts'

export interface DeploymentRequest {
  readonly apiUrl: string
  readonly token: string
  readonly owner: string
  readonly repo: string
  readonly environment: string
  readonly commit: string
  readonly payload: Record<string, unknown>
  readonly runUrl: string | undefined
}

const timeout = 20_000
const longestDescription = 140

/** Records a deployment as under way, and gives the function that records its end. */
export async function beginDeployment(
  asked: DeploymentRequest,
): Promise<(end: DeploymentEnd) => Promise<void>> {
  const { apiUrl, token, owner, repo, environment, commit, payload, runUrl } = asked
  const { repos } = getOctokit(token, { baseUrl: apiUrl }).rest
  const common = () => ({ owner, repo, request: { signal: AbortSignal.timeout(timeout) } })

  // By default GitHub would merge the default branch in, or refuse while this very job is running.
  const exactly = { auto_merge: false, required_contexts: [] }
  const { data } = await repos.createDeployment({
    ...common(),
    ...exactly,
    ref: commit,
    environment,
    payload,
  })
  if (!('id' in data)) throw new Error(data.message)

  const setState = async (state: 'in_progress' | 'success' | 'failure', text: string) => {
    const description = text.replace(/\s+/g, ' ').slice(0, longestDescription)
    await repos.createDeploymentStatus({
      ...common(),
      deployment_id: data.id,
      state,
      description,
      log_url: runUrl,
    })
  }
  await setState('in_progress', 'Rolling out')
  return ({ isLive, summary }) => setState(isLive ? 'success' : 'failure', summary)
}
