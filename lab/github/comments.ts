import express, { Router, type Request } from 'express'

export interface User {
  readonly id: number
  readonly login: string
  readonly type: 'Bot' | 'User'
}

export interface Comment {
  readonly id: number
  readonly issue: number
  readonly user: User
  readonly html_url: string
  body: string
}

export interface CommentState {
  readonly comments: Comment[]
  readonly token: string
  /** Whom the token belongs to. A job's own token is a bot. */
  user: User
  /** As the token of a fork's pull request is. */
  readOnly: boolean
}

const longestBody = 65_536
const forbidden = { message: 'Resource not accessible by integration' }

/** The part of GitHub's REST API that comments need. */
export function commentApi(state: CommentState): Router {
  const api = Router().use(express.json({ limit: '1mb' }))
  const bodyOf = (request: Request) => (request.body as { body?: string }).body ?? ''

  api.use((request, response, next) => {
    const writes = request.method !== 'GET'
    if (request.headers.authorization?.split(' ')[1] !== state.token) {
      response.status(401).json({ message: 'Bad credentials' })
    } else if (writes && state.readOnly) {
      response.status(403).json(forbidden)
    } else if (writes && bodyOf(request).length > longestBody) {
      response.status(422).json({ message: `Body is too long (maximum is ${longestBody})` })
    } else {
      next()
    }
  })

  api.get('/user', (_request, response) => {
    if (state.user.type === 'Bot') response.status(403).json(forbidden)
    else response.json(state.user)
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
    response.json(all.slice((page - 1) * size, page * size))
  })

  api.post('/repos/:owner/:repo/issues/:issue/comments', (request, response) => {
    const { owner, repo, issue } = request.params
    const id = state.comments.length + 1
    const html_url = `http://${request.host}/${owner}/${repo}/pull/${issue}#issuecomment-${id}`
    const comment = { id, issue: Number(issue), user: state.user, html_url, body: bodyOf(request) }
    state.comments.push(comment)
    response.status(201).json(comment)
  })

  api.patch('/repos/:owner/:repo/issues/comments/:id', (request, response) => {
    const comment = state.comments.find(({ id }) => id === Number(request.params.id))
    if (comment) response.json(Object.assign(comment, { body: bodyOf(request) }))
    else response.status(404).json({ message: 'Not Found' })
  })
  return api
}
