import { get, type IncomingMessage } from 'node:http'
import { text } from 'node:stream/consumers'
import { Failure, messageOf } from '../runtime/errors.ts'
import { lastLines } from '../runtime/format.ts'
import type { Tunnel } from './connection/tunnel.ts'

const requestTimeout = 30_000

/**
 * Reads from the manager's Engine API, which is far cheaper to poll than the docker client. Paths
 * carry no version: the engine then uses its own, and the fields we read are the same in all.
 */
export async function readEngine<T>(tunnel: Tunnel, path: string, signal: AbortSignal): Promise<T> {
  let status: number | undefined
  let body: string
  try {
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      const options = { socketPath: tunnel.socket, path, signal, timeout: requestTimeout }
      const request = get(options, resolve).on('error', reject)
      request.on('timeout', () => request.destroy(new Error('it does not answer')))
    })
    status = response.statusCode
    body = await text(response)
  } catch (cause) {
    signal.throwIfAborted()
    const complaints = lastLines(await tunnel.complaints(), 3)
    throw new Failure(
      `The manager's Docker engine cannot be reached through the tunnel (${messageOf(cause)}). ` +
        'Check that Docker runs there, that the user is in the "docker" group, and that sshd ' +
        `allows forwarding.${complaints && ` ssh says:\n${complaints}`}`,
      { cause },
    )
  }
  if (status === 200) return JSON.parse(body) as T
  const reason = /"message":\s*"((?:\\.|[^"])*)"/.exec(body)?.[1] ?? `status ${String(status)}`
  throw new Failure(`The Docker engine at host refused a request: ${reason}`)
}
