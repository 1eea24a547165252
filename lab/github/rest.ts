import express, { Router } from 'express'

export interface User {
  readonly id: number
  readonly login: string
  readonly type: 'Bot' | 'User'
}

export interface Exchange {
  readonly method: string
  /** Below the API's root. */
  readonly path: string
  readonly query: Readonly<Record<string, unknown>>
  readonly body: unknown
  readonly status: number
  readonly reply: unknown
}

export interface Fault {
  readonly method: string
  readonly status: number
  readonly headers?: Readonly<Record<string, string>>
  /** The request is carried out, and only its answer is the fault. */
  readonly isLate?: boolean
}

export interface RestState {
  readonly token: string
  /** Whom the token belongs to. A job's own token is a bot. */
  user: User
  /** As the token of a fork's pull request is. */
  readOnly: boolean
  /** Each is used up by the next request that has its method. */
  readonly faults: Fault[]
  /** Those that went well. */
  readonly exchanges: Exchange[]
}

/** The one GraphQL query that is needed. */
export function viewerApi(state: RestState): Router {
  return Router().post('/graphql', express.json(), (request, response) => {
    const isKnown = (request.body as { query?: string }).query === 'query { viewer { login } }'
    if (!isAuthorized(state, request)) response.status(401).json({ message: 'Bad credentials' })
    else
      response.json(
        isKnown
          ? { data: { viewer: { login: state.user.login } } }
          : { errors: [{ message: 'Unknown query' }] },
      )
  })
}

/** What GitHub's REST API does for every route. */
export function restBasics(state: RestState): Router {
  return Router().use(express.json({ limit: '1mb' }), (request, response, next) => {
    const { method, path, query } = request
    const index = state.faults.findIndex((each) => each.method === method)
    const [fault] = index < 0 ? [] : state.faults.splice(index, 1)
    const send = response.json.bind(response)
    response.json = (reply: unknown) => {
      if (fault) response.status(fault.status).set(fault.headers)
      const status = response.statusCode
      if (status < 300)
        state.exchanges.push({
          method,
          path,
          query,
          body: request.body,
          status,
          reply: structuredClone(reply),
        })
      return send(fault ? { message: 'Trouble' } : reply)
    }

    if (fault && !fault.isLate) response.json()
    else if (!isAuthorized(state, request))
      response.status(401).json({ message: 'Bad credentials' })
    else if (method !== 'GET' && state.readOnly)
      response.status(403).json({ message: 'Resource not accessible by integration' })
    else next()
  })
}

function isAuthorized({ token }: RestState, { headers }: express.Request): boolean {
  return headers.authorization?.split(' ')[1] === token
}
