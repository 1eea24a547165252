import { privateDockerConfig, type Login } from '../image/docker-config.ts'
import { Failure, UsageError } from '../runtime/errors.ts'
import { listLines } from '../runtime/format.ts'
import { minutes, run, tryRun } from '../runtime/process.ts'
import type { Runtime } from '../runtime/runtime.ts'
import { describeAddress } from './connection/address.ts'
import type { Connection } from './connection/connection.ts'
import { readEngine } from './engine.ts'
import type { Observation, Service, SwarmNode, Task } from './model.ts'
import { openTunnel, type Tunnel } from './connection/tunnel.ts'

const contextName = 'swarm'

const serviceCommand = (args: readonly string[]) =>
  ['docker', '--context', contextName, 'service', ...args] as const

/** Connects for the length of `work`. The tunnel and the context exist for no one else. */
export async function withManager<T>(
  runtime: Runtime,
  connection: Connection,
  login: Login | undefined,
  work: (manager: Manager) => Promise<T>,
): Promise<T> {
  const tunnel = await openTunnel(runtime, connection)
  try {
    runtime.log.info(`Connected to ${describeAddress(connection.address)}`)
    // Every other DOCKER_ variable is about the engine that builds.
    const env = {
      ...Object.fromEntries(Object.entries(runtime.env).filter(([n]) => !n.startsWith('DOCKER_'))),
      DOCKER_CONFIG: await privateDockerConfig(runtime, login, { shareState: false }),
    }
    const privately = { ...runtime, env }
    const endpoint = `host=unix://${tunnel.socket}`
    await run(privately, ['docker', 'context', 'create', contextName, '--docker', endpoint], {
      timeout: minutes(1),
      failure: 'A private Docker context could not be made. Docker says:',
    })
    return await work(new Manager(privately, tunnel))
  } finally {
    await tunnel.close()
  }
}

/** Reads go to the Engine API. Writes go through the docker client, which knows every login. */
export class Manager {
  readonly runtime: Runtime
  readonly #tunnel: Tunnel

  constructor(runtime: Runtime, tunnel: Tunnel) {
    this.runtime = runtime
    this.#tunnel = tunnel
  }

  /** The same connection, for work that has to happen even after the run was cancelled. */
  uncancellable(): Manager {
    const runtime = { ...this.runtime, signal: new AbortController().signal }
    return new Manager(runtime, this.#tunnel)
  }

  /** By its exact name: the engine would also take a name for the start of some id. */
  async findService(name: string): Promise<Service> {
    const services = await this.#read<Service[]>('/services')
    const service = services.find(({ Spec }) => Spec.Name === name)
    if (service) return service
    const names = services.map(({ Spec }) => Spec.Name).sort()
    throw new UsageError(
      `The Swarm has no service "${name}". Create it once with "docker service create"` +
        (names.length ? `, or set service to one of:\n${listLines(names, 20)}` : '.'),
    )
  }

  async observe({ ID }: Service): Promise<Observation> {
    const filters = encodeURIComponent(JSON.stringify({ service: [ID] }))
    return {
      service: await this.#read<Service>(`/services/${ID}`),
      tasks: await this.#read<Task[]>(`/tasks?filters=${filters}`),
    }
  }

  async nodeNames(): Promise<Map<string, string>> {
    const nodes = await this.#read<SwarmNode[]>('/nodes')
    return new Map(nodes.map(({ ID, Description }) => [ID, Description.Hostname]))
  }

  async update({ ID, Spec }: Service, options: readonly string[]): Promise<void> {
    const failure = `The Swarm did not accept the update of ${Spec.Name}. Docker says:`
    const command = serviceCommand(['update', '--detach', ...options, ID])
    await run(this.runtime, command, { timeout: minutes(2), failure })
  }

  async rollBack({ ID, Spec }: Service): Promise<void> {
    const failure = `The Swarm did not accept the rollback of ${Spec.Name}. Docker says:`
    const command = serviceCommand(['rollback', '--detach', ID])
    await run(this.runtime, command, { timeout: minutes(2), failure })
  }

  /** A task's last lines, if its node gives them up in time. */
  async logOf({ ID }: Task): Promise<string> {
    try {
      const command = serviceCommand(['logs', '--raw', '--tail=20', ID])
      const { ok, output } = await tryRun(this.runtime, command, { timeout: 5000 })
      return ok ? output() : ''
    } catch (error) {
      if (error instanceof Failure) return ''
      throw error
    }
  }

  #read<T>(path: string): Promise<T> {
    return readEngine<T>(this.#tunnel, path, this.runtime.signal)
  }
}
