import { getOctokit } from '@actions/github'

export interface PullRequest {
  readonly apiUrl: string
  readonly token: string
  readonly owner: string
  readonly repo: string
  readonly number: number
}

const timeout = 60_000

/** The first line of our comment, by which every later version must find it again. */
export function commentMarker(subject: string): string {
  return `<!-- dvc-swarm-deploy:v1 ${encodeURIComponent(subject)} -->`
}

/** Edits our comment about `subject`, or posts it if there is none. Gives its address. */
export async function upsertComment(
  { apiUrl, token, owner, repo, number }: PullRequest,
  subject: string,
  markdown: string,
): Promise<string> {
  const octokit = getOctokit(token, { baseUrl: apiUrl })
  const { issues, users } = octokit.rest
  const common = { owner, repo, request: { signal: AbortSignal.timeout(timeout) } }
  const marker = commentMarker(subject)
  const body = `${marker}\n${markdown}`

  // Every page or nothing: posting after half a search is how comments pile up.
  const page = { ...common, issue_number: number, per_page: 100 }
  const marked = (await octokit.paginate(issues.listComments, page)).filter((comment) =>
    comment.body?.startsWith(marker),
  )
  // Anyone can paste the marker. A job's or an app's token cannot ask who it is, but is a bot.
  const me =
    marked.some(({ user }) => user?.type !== 'Bot') &&
    (await users.getAuthenticated({ request: common.request }).catch(unlessForbidden))
  const ours = marked.find(({ user }) => (me ? user?.id === me.data.id : user?.type === 'Bot'))

  const { data } = ours
    ? await issues.updateComment({ ...common, comment_id: ours.id, body })
    : await issues.createComment({ ...common, issue_number: number, body })
  return data.html_url
}

export function isForbidden(error: unknown): boolean {
  return (error as { status?: number }).status === 403
}

function unlessForbidden(error: unknown): undefined {
  if (!isForbidden(error)) throw error
}
