import { expect, test } from '@jest/globals'
import { tighten } from '../../../src/swarm/rollout/safety.ts'

const patient = { Delay: 60e9, Monitor: 60e9 }

test.each([
  [2, undefined, ['delay=17s', 'monitor=15s'], { Parallelism: 1, Delay: 17e9, Monitor: 15e9 }],
  [4, { Parallelism: 2, ...patient, FailureAction: 'rollback' }, [], {}],
  [2, { Parallelism: 2, ...patient }, ['parallelism=1'], { Parallelism: 1 }],
  [7, { Parallelism: 0, ...patient }, ['parallelism=3'], { Parallelism: 3 }],
  [
    2,
    { Parallelism: 1, ...patient, FailureAction: 'continue', MaxFailureRatio: 1 },
    ['failure-action=pause', 'max-failure-ratio=0'],
    { FailureAction: 'pause', MaxFailureRatio: 0 },
  ],
  [1, { Parallelism: 0 }, [], {}],
])('%i replicas with %j are tightened by %j', (replicas, UpdateConfig, options, values) => {
  const { spec, changes } = tighten({ Mode: { Replicated: {} }, UpdateConfig }, replicas, 15_000)
  expect(changes).toEqual(options.map((option) => `--update-${option}`))
  expect(spec.UpdateConfig).toMatchObject({ ...UpdateConfig, ...values })
})
