import assert from 'node:assert/strict'
import { join } from 'node:path'
import { repositoryRoot } from '../layout.ts'
import { exampleGates, Scenario } from '../scenario.ts'
import { photograph } from './browser.ts'

const scenario = await Scenario.create('model-api')
const { team, github } = scenario
try {
  await team.push('Serve an iris classifier')
  await team.git('switch', '--create', 'retrain')
  await team.retrain(1)
  const inputs = { gates: exampleGates, service: 'model-api', image: 'registry.lab/model-api' }
  const run = await scenario.run(await team.pullRequest(1, 'Regularise less'), { inputs })
  assert.equal(run.status, 0, run.log)
} finally {
  await scenario.close()
}
await photograph(github.comments[0]?.body ?? '', join(repositoryRoot, 'docs/comment.png'))
