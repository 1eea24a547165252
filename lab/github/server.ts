import express from 'express'
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import type { AddressInfo } from 'node:net'
import { cacheApi, type CacheState } from './cache.ts'
import { commentApi, type CommentState } from './comments.ts'
import { deploymentApi, type DeploymentState } from './deployments.ts'
import { restBasics, viewerApi, type RestState } from './rest.ts'

/** The one part of the lab that is not the real thing. Its state is open to read and to change. */
export interface GitHub extends RestState, CommentState, DeploymentState, CacheState {
  url: string
  close(): void
}

export async function startGitHub(): Promise<GitHub> {
  const app = express()
  const server = app.listen(0, '127.0.0.1')
  await once(server, 'listening')
  const github: GitHub = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    token: `ghs_${randomBytes(18).toString('hex')}`,
    runtimeToken: randomBytes(18).toString('hex'),
    user: { id: 1, login: 'github-actions[bot]', type: 'Bot' },
    readOnly: false,
    faults: [],
    exchanges: [],
    comments: [],
    pulls: new Map(),
    deployments: [],
    caches: [],
    cacheFault: undefined,
    close: () => server.close().closeAllConnections(),
  }
  app.use('/api', viewerApi(github))
  // The first is where GitHub Enterprise Server has it.
  app.use(['/api/v3', '/api'], restBasics(github), commentApi(github), deploymentApi(github))
  app.use(cacheApi(github))
  return github
}
