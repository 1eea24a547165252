import { expect, test } from '@jest/globals'
import { planDeploy } from '../../src/commands/steps/destination.ts'
import { readSettings } from '../../src/settings/settings.ts'

const settingsOf = (given) => readSettings('release', ({ name }) => given[name], { mask() {} })
const swarm = { service: 'api', host: 'ssh://swarm', 'ssh-known-hosts': 'swarm ssh-rsa AAAAB3' }
const deployPlan = (given, reason) =>
  planDeploy({ settings: settingsOf(given), host: { holdsBack: () => reason } }, {})

test.each([
  [swarm, undefined, { target: { name: 'api' } }],
  [{ ...swarm, deploy: 'true' }, 'a branch', { target: { name: 'api' } }],
  [{ service: 'api', host: 'nonsense' }, 'a branch', { skippedBecause: 'a branch' }],
  [{ ...swarm, deploy: 'false' }, undefined, { skippedBecause: 'deploy is false' }],
  [{}, undefined, { skippedBecause: 'service is not set' }],
])('deploying with %j, held back by %s', (given, reason, plan) => {
  expect(deployPlan(given, reason)).toMatchObject(plan)
})

test.each([
  [{ service: 'api' }, 'host is not set'],
  [{ deploy: 'true' }, 'service is not set'],
  [{ ...swarm, push: 'false' }, 'push is false'],
])('%j is never a quiet skip', (given, cause) => {
  expect(() => deployPlan(given)).toThrow(cause)
})
