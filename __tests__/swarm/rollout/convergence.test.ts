import { describe, expect, test } from '@jest/globals'
import { judge } from '../../src/swarm/convergence.ts'
import { safetyOptions } from '../../src/swarm/update.ts'

const goal = { image: 'repo:tag@sha256:new', variables: { GIT_COMMIT: 'c' } }
const fresh = { Image: 'repo@sha256:new', Env: ['GIT_COMMIT=c'] }
const old = { Image: 'repo:tag@sha256:old', Env: ['GIT_COMMIT=b'] }

let ids = 0
const task = (ContainerSpec, State, DesiredState = 'running') => ({
  ID: `task-${ids++}`,
  Spec: { ContainerSpec },
  DesiredState,
  Status: { State },
})
const up = () => task(fresh, 'running')

function verdict(tasks, { spec = fresh, State, Mode = { Replicated: { Replicas: 2 } }, excused }) {
  const service = { Spec: { Mode, TaskTemplate: { ContainerSpec: spec } }, UpdateStatus: { State } }
  return judge({ service, tasks }, goal, new Set(excused)).state
}

describe('a rollout', () => {
  const crashed = task(fresh, 'failed', 'shutdown')

  test.each([
    ['every replica runs it', [up(), up(), task(old, 'failed', 'shutdown')], {}, 'running'],
    ['one is not healthy yet', [up(), task(fresh, 'starting')], {}, 'waiting'],
    ['one is still old', [up(), task(old, 'running')], { State: 'completed' }, 'waiting'],
    ['an old one runs beside them', [up(), up(), task(old, 'running')], {}, 'waiting'],
    ['one has the wrong commit', [up(), task({ ...fresh, Env: [] }, 'running')], {}, 'waiting'],
    ['a slot has no task yet', [up()], {}, 'waiting'],
    ['one crashed, though it is up again', [up(), up(), crashed], {}, 'failed'],
    ['one had crashed before', [up(), up(), crashed], { excused: [crashed.ID] }, 'running'],
    ['one exited with 0', [up(), task(fresh, 'complete', 'shutdown')], {}, 'failed'],
    ['a node refused it', [task(fresh, 'rejected', 'shutdown')], {}, 'failed'],
    ['Swarm rolled it back', [], { spec: old, State: 'rollback_completed' }, 'failed'],
    ['Swarm paused it', [up(), task(old, 'running')], { State: 'paused' }, 'failed'],
    ['a global service is up', [up(), up(), up()], { Mode: { Global: {} } }, 'running'],
    ['a global service has no task', [], { Mode: { Global: {} } }, 'waiting'],
  ])('where %s', (_, tasks, options, state) => {
    expect(verdict(tasks, options)).toBe(state)
  })
})

test.each([
  [2, undefined, ['--update-delay=17s']],
  [4, { Parallelism: 2, Delay: 60e9 }, []],
  [2, { Parallelism: 2, Delay: 17e9 }, ['--update-parallelism=1']],
  [3, { Parallelism: 0 }, ['--update-parallelism=1', '--update-delay=17s']],
  [1, { Parallelism: 0 }, []],
])('%i replicas with %j are tightened by %j', (Replicas, UpdateConfig, options) => {
  expect(safetyOptions({ Mode: { Replicated: { Replicas } }, UpdateConfig }, 15_000)).toEqual(
    options,
  )
})
