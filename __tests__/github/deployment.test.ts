import { expect, test } from '@jest/globals'
import { startGitHub } from '../../lab/github/server.ts'
import { beginDeployment } from '../../src/github/deployment.ts'
import { testRuntime } from '../support/runtime.ts'

test('the end of a deployment is recorded, though GitHub refuses two statuses', async () => {
  const github = await startGitHub()
  try {
    const access = { apiUrl: `${github.url}/api`, token: github.token, owner: 'o', repo: 'r' }
    const busy = { method: 'POST', status: 429, headers: { 'retry-after': '0' } }
    // The faults begin once the deployment itself is made.
    Object.defineProperty(github.deployments, 'push', {
      value(deployment) {
        github.faults.push(busy, busy)
        return Array.prototype.push.call(this, deployment)
      },
    })
    const asked = { ...access, environment: 'production', commit: 'c', payload: {} }
    const end = await beginDeployment(testRuntime(), asked)
    await end({ isLive: true, summary: 'Live' })
    expect(github.faults).toEqual([])
    expect(github.deployments[0].statuses.map(({ state }) => state)).toEqual(['success'])
  } finally {
    github.close()
  }
})
