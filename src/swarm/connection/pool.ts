import { once } from 'node:events'
import { Agent, get, type IncomingMessage } from 'node:http'
import { Duplex } from 'node:stream'
import { text } from 'node:stream/consumers'
import { withinTime } from '../../runtime/deadline.ts'

/** A connection may be an SSH session, and sshd allows ten of those unless it is told otherwise. */
const mostConnections = 8

/** It fails when it is written to. An error that came sooner would find no request listening. */
function deadEnd(): Duplex {
  return new Duplex({
    read: () => undefined,
    write: (_chunk, _encoding, done) => done(new Error('the connection was closed')),
  })
}

/** A few lasting connections to one engine. Requests share them, and queue when all are busy. */
export class EnginePool extends Agent {
  #connect: () => Duplex

  constructor(connect: () => Duplex) {
    super({ keepAlive: true, maxSockets: mostConnections })
    this.#connect = connect
  }

  override createConnection(): Duplex {
    return this.#connect()
  }

  /** The default sets options that only a TCP socket has. */
  override keepSocketAlive(): boolean {
    return true
  }

  override destroy(): void {
    // Requests in the queue would go on to open connections of their own.
    this.#connect = deadEnd
    super.destroy()
  }

  /** The body of a good answer. It throws `Silence` if none has come within `timeout`. */
  get(path: string, cancellation: AbortSignal, timeout: number): Promise<string> {
    return withinTime(timeout, cancellation, async (signal) => {
      // A queued request learns of the signal only when its turn comes, too late for `once`.
      const request = get({ agent: this, path, signal }).on('error', () => undefined)
      const [response] = (await once(request, 'response', { signal })) as [IncomingMessage]
      const body = await text(response)
      if (response.statusCode === 200) return body
      throw new Error(`status ${response.statusCode ?? 0}, ${body.trim().slice(0, 200)}`)
    })
  }
}
