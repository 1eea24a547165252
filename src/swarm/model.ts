// The parts of the Engine API's objects that we read. A spec also holds the service's environment,
// secrets included, so none is ever logged.

export interface ContainerSpec {
  readonly Image: string
  readonly Env?: readonly string[]
}

export interface TaskSpec {
  readonly ContainerSpec: ContainerSpec
}

/** Durations are in nanoseconds. */
export interface UpdateConfig {
  readonly Parallelism?: number
  readonly Delay?: number
}

export interface ServiceSpec {
  readonly Name: string
  readonly TaskTemplate: TaskSpec
  readonly Mode: { readonly Replicated?: { readonly Replicas: number }; readonly Global?: object }
  readonly UpdateConfig?: UpdateConfig
  readonly RollbackConfig?: UpdateConfig
}

export interface Service {
  readonly ID: string
  readonly Spec: ServiceSpec
  readonly UpdateStatus?: { readonly State?: string; readonly Message?: string }
}

export interface Task {
  readonly ID: string
  readonly Slot?: number
  readonly NodeID?: string
  readonly Spec: TaskSpec
  readonly DesiredState: string
  readonly Status: {
    readonly State: string
    readonly Timestamp: string
    readonly Err?: string
  }
}

export interface SwarmNode {
  readonly ID: string
  readonly Description: { readonly Hostname: string }
}

/** A service and its tasks, past ones too, at one moment. */
export interface Observation {
  readonly service: Service
  readonly tasks: readonly Task[]
}

export function variableOf({ Env = [] }: ContainerSpec, name: string): string | undefined {
  return Env.findLast((entry) => entry.startsWith(`${name}=`))?.slice(name.length + 1)
}

export function containerOf(service: Service): ContainerSpec {
  return service.Spec.TaskTemplate.ContainerSpec
}

/** The tasks that Swarm means to run, whether they do yet or not. */
export function currentTasks(tasks: readonly Task[]): Task[] {
  return tasks.filter(({ DesiredState }) => DesiredState === 'running' || DesiredState === 'ready')
}
