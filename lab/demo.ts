// The story of three releases, told on the lab: `npm run demo`.
import assert from 'node:assert/strict'
import { styleText } from 'node:util'
import type { Event } from './github/events.ts'
import type { StepResult } from './github/runner.ts'
import { exampleGates, Scenario } from './scenario.ts'

const flower = [6.7, 3.0, 5.2, 2.3]

/** The action's own account of a run, without the builder's many lines. */
const worthShowing =
  /^(Restor|Downloading|Verified|Saved|The image is|Connected|Every|Not deploying|Commented|The release)/

const shorten = (text: string) => text.replace(/\b([0-9a-f]{10})[0-9a-f]{22,}/g, '$1…')
const indent = (text: string) => text.replace(/^(?=.)/gm, '   ')
const say = (text: string) => console.log(indent(text))
const chapter = (title: string) => console.log(`\n${styleText('bold', title)}\n`)

console.log('Training the example model, and creating its service')
const scenario = await Scenario.create('model-api')
const { team, service, github } = scenario

async function workflow(event: Event, expected: string): Promise<StepResult> {
  say(styleText('cyan', `▶ ${event.name} on ${event.ref}`))
  const run = await scenario.run(event, {
    inputs: { 'stable-for': '3s', ...(event.pull && { gates: exampleGates }) },
    onOutput(text) {
      for (const line of text.split('\n').filter((each) => worthShowing.test(each))) {
        say(styleText('dim', `  ${shorten(line).replace(/:$/, '')}`))
      }
    },
  })
  assert.equal(run.outputs.result, expected, run.log)
  say(styleText(run.status === 0 ? 'green' : 'red', `■ result: ${expected}\n`))
  return run
}

async function showReplicas(commit: string, dataHash: string): Promise<void> {
  const nodes = [...service.urls.keys()]
  const answers = (await service.ask('/info')) as Record<string, unknown>[]
  answers.forEach((info, index) => {
    say(`GET /info on ${nodes[index] ?? ''}: ${JSON.stringify(info)}`)
    assert.deepEqual([info.gitCommit, info.dvcDataHash], [commit, dataHash])
  })
  const [prediction] = (await service.ask('/predict', { features: flower })) as { label: string }[]
  const rounded = JSON.stringify(prediction).replace(/(\.\d{3})\d+/g, '$1')
  say(`POST /predict ${JSON.stringify(flower)}: ${rounded}`)
  assert.equal(prediction?.label, 'virginica')
}

chapter('1. Release the first model')
const first = await team.push('Serve an iris classifier')
say(`dvc.lock gives the model the hash ${await team.modelHash()}\n`)
await workflow(first, 'deployed')
await showReplicas(first.sha, await team.modelHash())

chapter('2. Retrain on a branch, and open a pull request')
await team.git('switch', '--create', 'retrain')
await team.retrain(1)
await workflow(await team.pullRequest(1, 'Regularise less'), 'skipped')
const folded = /<details><summary>(.*)<\/summary>[^]*?<\/details>/g
const comment = github.comments[0]?.body.replace(folded, '▸ $1').replace(/^<!--.*\n|<\/?b>/g, '')
say(shorten(comment ?? '').replace(/^/gm, '│ '))

chapter('3. Merge it')
await team.git('switch', 'main')
await team.git('merge', '--no-ff', '--message', 'Merge the retrained model', 'retrain')
const merged = await team.push('Merge the retrained model')
github.pulls.set(1, { head: await team.git('rev-parse', 'retrain'), mergedAs: merged.sha })
const goodHash = await team.modelHash()
say(`dvc.lock now gives the model the hash ${goodHash}\n`)
await workflow(merged, 'deployed')
await showReplicas(merged.sha, goodHash)

chapter('4. Release a broken model')
await team.breakModel()
const { errors } = await workflow(await team.push('Ship a broken model'), 'rolled-back')
say(`${shorten(errors.join('\n'))}\n`)
await showReplicas(merged.sha, goodHash)

console.log(`\nThe run was red, and both replicas serve the code and the data from step 3.`)
await scenario.close()
