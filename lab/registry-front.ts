import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import http, { type IncomingMessage, type ServerResponse } from 'node:http'
import https from 'node:https'
import type { AddressInfo } from 'node:net'
import { credentialFile, registryPassword, registryUser } from './credentials.ts'
import { hubAddress, registryHost } from './layout.ts'

/** Answers a request itself, or calls `pass` to have the real registry answer. */
export type Behaviour = (
  request: IncomingMessage,
  response: ServerResponse,
  pass: () => void,
) => void

export interface RegistryFront {
  /** As it is written in an image's name. */
  readonly host: string
  readonly requests: Pick<IncomingMessage, 'method' | 'url' | 'headers'>[]
  close(): void
}

/**
 * Another address for the lab's registry, which needs no login. It is where a test adds the ways
 * of hosted registries: tokens, redirects, rate limits.
 */
export async function startRegistryFront(
  behave: Behaviour = (_request, _response, pass) => pass(),
  protocol: 'https' | 'http' = 'https',
): Promise<RegistryFront> {
  const [cert, key] = ['crt', 'key'].map((kind) => readFileSync(credentialFile(`registry.${kind}`)))
  const server = protocol === 'https' ? https.createServer({ cert, key }) : http.createServer()
  const requests: RegistryFront['requests'] = []

  server.on('request', (request: IncomingMessage, response: ServerResponse) => {
    const { method, url } = request
    requests.push({ method, url, headers: request.headers })
    behave(request, response, () => {
      const authorization = `Basic ${btoa(`${registryUser}:${registryPassword()}`)}`
      const headers = { ...request.headers, authorization, 'x-forwarded-proto': protocol }
      const options = { host: registryHost, ca: cert, method, path: url, headers, agent: false }
      const upstream = https.request(options, (answer) =>
        answer.pipe(response.writeHead(answer.statusCode ?? 502, answer.headers)),
      )
      request.pipe(upstream.on('error', () => response.destroy()))
      response.on('close', () => upstream.destroy())
    })
  })
  await once(server.listen(0, hubAddress), 'listening')
  const { port } = server.address() as AddressInfo
  return {
    host: `${registryHost}:${port}`,
    requests,
    close: () => server.close().closeAllConnections(),
  }
}
