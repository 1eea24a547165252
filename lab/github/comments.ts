import { Router, type Request } from 'express'
import type { RestState, User } from './rest.ts'

export interface Comment {
  readonly id: number
  readonly issue: number
  readonly user: User
  readonly html_url: string
  body: string
}

export interface PullRequest {
  readonly head: string
  /** The commit that merged it. */
  readonly mergedAs?: string
}

export interface CommentState {
  readonly comments: Comment[]
  readonly pulls: Map<number, PullRequest>
}

const longestBody = 65_536

/** The part of GitHub's REST API that comments need. Its replies have only the fields that we read. */
export function commentApi(state: CommentState & RestState): Router {
  const api = Router()
  const bodyOf = (request: Request) => (request.body as { body?: string }).body ?? ''
  const publicly = ({ id, user, html_url, body }: Comment) => ({ id, user, html_url, body })
  const pulls = () =>
    [...state.pulls].map(([number, { head, mergedAs }]) => ({
      number,
      head: { sha: head },
      merged_at: mergedAs ? '2026-01-01T00:00:00Z' : null,
    }))

  api.use((request, response, next) => {
    if (request.method === 'GET' || bodyOf(request).length <= longestBody) next()
    else response.status(422).json({ message: `Body is too long (maximum is ${longestBody})` })
  })

  api.get('/repos/:owner/:repo/pulls/:number', (request, response) => {
    const pull = pulls().find(({ number }) => number === Number(request.params.number))
    if (pull) response.json(pull)
    else response.status(404).json({ message: 'Not Found' })
  })

  api.get('/repos/:owner/:repo/commits/:sha/pulls', (request, response) => {
    const has = (pull?: PullRequest) => [pull?.head, pull?.mergedAs].includes(request.params.sha)
    response.json(pulls().filter(({ number }) => has(state.pulls.get(number))))
  })

  api.get('/repos/:owner/:repo/issues/:issue/comments', (request, response) => {
    const all = state.comments.filter(({ issue }) => issue === Number(request.params.issue))
    const size = Math.min(Number(request.query.per_page ?? 30), 100)
    const page = Number(request.query.page ?? 1)
    if (page * size < all.length) {
      const next = new URL(request.originalUrl, `http://${request.host}`)
      next.searchParams.set('page', String(page + 1))
      response.links({ next: next.href })
    }
    response.json(all.slice((page - 1) * size, page * size).map(publicly))
  })

  api.post('/repos/:owner/:repo/issues/:issue/comments', (request, response) => {
    const { owner, repo, issue } = request.params
    const id = state.comments.length + 1
    const html_url = `http://${request.host}/${owner}/${repo}/pull/${issue}#issuecomment-${id}`
    const comment = { id, issue: Number(issue), user: state.user, html_url, body: bodyOf(request) }
    state.comments.push(comment)
    response.status(201).json(publicly(comment))
  })

  api.patch('/repos/:owner/:repo/issues/comments/:id', (request, response) => {
    const comment = state.comments.find(({ id }) => id === Number(request.params.id))
    if (comment) response.json(publicly(Object.assign(comment, { body: bodyOf(request) })))
    else response.status(404).json({ message: 'Not Found' })
  })
  return api
}
