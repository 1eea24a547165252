import { once } from 'node:events'
import { createServer, request, type IncomingMessage, type ServerResponse } from 'node:http'
import { pipeline } from 'node:stream'
import type { EnginePool } from './pool.ts'

export interface Relay {
  close(): Promise<void>
}

/**
 * Serves the Engine API on a local socket, from whichever engine is current. It passes requests,
 * not bytes, so that a client's idle connection holds no SSH session, and a new one costs none.
 */
export async function startRelay(
  socket: string,
  engine: () => EnginePool | undefined,
): Promise<Relay> {
  // As patient as the engine itself, and as generous: a registry login travels in a header.
  const server = createServer({ keepAliveTimeout: 0, maxHeaderSize: 2 ** 20 }, (asked, answer) => {
    const pool = engine()
    if (pool) pass(asked, answer, pool)
    else answer.destroy()
  })
  await once(server.listen(socket), 'listening')
  return {
    async close() {
      const closed = new Promise((resolve) => server.close(resolve))
      server.closeAllConnections()
      await closed
    },
  }
}

/** Where the engine gives no answer, the client gets none: it must not look like a refusal. */
function pass(asked: IncomingMessage, answer: ServerResponse, agent: EnginePool): void {
  const headers = { ...asked.headers, connection: 'keep-alive' }
  const onward = request({ agent, method: asked.method, path: asked.url, headers })
  onward.on('error', () => answer.destroy())
  onward.on('response', (response) => {
    answer.writeHead(response.statusCode ?? 502, response.headers).flushHeaders()
    pipeline(response, answer, () => undefined)
  })
  answer.on('close', () => {
    if (!answer.writableFinished) onward.destroy()
  })
  asked.pipe(onward)
}
