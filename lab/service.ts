import { docker } from './docker.ts'
import { baseImage, manager, workers } from './layout.ts'
import { until } from './shell.ts'

/** A service with one replica on each worker, which idles until its first release. */
export class Service {
  readonly name: string
  readonly #port: number

  private constructor(name: string, port: number) {
    this.name = name
    this.#port = port
  }

  static async create(name: string, options: readonly string[] = []): Promise<Service> {
    const service = new Service(name, 20_000 + Math.floor(Math.random() * 10_000))
    await docker(manager, [
      ...['service', 'create', '--detach', '--no-resolve-image', `--name=${name}`],
      ...['--replicas=2', '--replicas-max-per-node=1', '--constraint=node.role==worker'],
      // The ingress mesh needs IPVS, which not every kernel has.
      ...['--endpoint-mode=dnsrr', `--publish=mode=host,published=${service.#port},target=3000`],
      ...options,
      baseImage,
    ])
    await until(`${name} to start`, async () => (await service.runningTasks()).length === 2)
    return service
  }

  /** Each replica's address, by the name of its node. */
  get urls(): Map<string, string> {
    return new Map(workers.map(({ name, address }) => [name, `http://${address}:${this.#port}`]))
  }

  /** Asks every replica, with a POST if there is a body. */
  ask(path: string, body?: unknown): Promise<unknown[]> {
    const post = { method: 'POST', body: JSON.stringify(body) }
    const headers = { 'content-type': 'application/json', connection: 'close' }
    return Promise.all(
      [...this.urls.values()].map(async (url) => {
        const response = await fetch(url + path, { headers, ...(body !== undefined && post) })
        return (await response.json()) as unknown
      }),
    )
  }

  async runningTasks(): Promise<string[]> {
    const format = '--format={{.ID}} {{.CurrentState}}'
    const tasks = await docker(manager, ['service', 'ps', format, this.name])
    return (tasks.match(/^\w+(?= Running)/gm) ?? []).sort()
  }

  /** Differs after any update, even one of a label, and after any restart. */
  async state(): Promise<unknown> {
    return Promise.all([this.inspect('.Spec'), this.inspect('.PreviousSpec'), this.runningTasks()])
  }

  async inspect(field: string): Promise<unknown> {
    const format = `--format={{json ${field}}}`
    return JSON.parse(await docker(manager, ['service', 'inspect', format, this.name]))
  }

  async remove(): Promise<void> {
    await docker(manager, ['service', 'rm', this.name])
  }
}
