import { join, resolve } from 'node:path'

export const repositoryRoot = resolve(import.meta.dirname, '..')
export const exampleDir = join(repositoryRoot, 'examples/model-api')

/** Programs that set-up downloads. They stay between runs. */
export const tool = (...path: string[]): string => join(repositoryRoot, '.lab/tools', ...path)

/** Where the files of a running lab are on the machine. They go when it stops. */
export const stateDir = join(repositoryRoot, '.lab/state')

/** The same files seen from inside: short enough for sockets, and far from any `node_modules`. */
export const inLab = (...path: string[]): string => join('/run/lab', ...path)

export const cgroup = 'dvc-swarm-lab'

export interface Machine {
  readonly name: string
  readonly address: string
  readonly docker: '20.10' | '26'
}

/** The lab's own namespace: it holds the bridge, the registry, the stores and the CI runner. */
export const hubAddress = '10.77.0.1'

export const manager: Machine = { name: 'manager', address: '10.77.0.11', docker: '26' }
export const workers: readonly Machine[] = [
  { name: 'worker-1', address: '10.77.0.12', docker: '26' },
  { name: 'worker-2', address: '10.77.0.13', docker: '20.10' },
]
export const swarmNodes = [manager, ...workers]

/** Builders stay out of the Swarm, so a node can only get an image from the registry. */
export const builders = {
  buildx: { name: 'builder-buildx', address: '10.77.0.21', docker: '26' },
  classic: { name: 'builder-classic', address: '10.77.0.22', docker: '20.10' },
} as const satisfies Record<string, Machine>

export const machines = [...swarmNodes, ...Object.values(builders)]

export const registryHost = 'registry.lab'
export const baseImage = `${registryHost}/base/node:24`
export const s3Endpoint = `http://${hubAddress}:9000`
export const sshUser = 'deploy'
export const sshPort = 2222
export const swarmUrl = `ssh://${sshUser}@${manager.name}.lab:${sshPort}`
