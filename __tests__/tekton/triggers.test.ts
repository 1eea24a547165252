import { expect, test } from '@jest/globals'
import { pullRequestEvent, pushEvent, repositoryName } from '../../lab/github/events.ts'
import { documented } from './documented.ts'
import { byName, ofKind, specOf } from './resources.ts'
import { deliver } from './webhooks.ts'

const [base, head, merge] = ['a', 'b', 'c'].map((digit) => digit.repeat(40))
const push = pushEvent('main', head)
const pullRequest = pullRequestEvent(7, { base, head, merge })
const changed = (event, change) => ({ ...event, payload: { ...event.payload, ...change } })
const secretsOf = ({ spec }) => spec.workspaces.flatMap(({ secret }) => secret?.secretName ?? [])

test('a signed push to the default branch releases that commit', () => {
  const runs = deliver(push)
  expect(runs).toMatchObject([{ spec: { pipelineRef: { name: 'model-serving-pipeline' } } }])
  expect(byName(runs[0].spec.params)).toEqual({
    ...byName(specOf('TriggerBinding', 'model-serving-service').params),
    revision: head,
  })
})

test.each(['opened', 'reopened', 'synchronize'])('a pull request reports when %s', (action) => {
  const runs = deliver(changed(pullRequest, { action }))
  expect(runs).toMatchObject([{ spec: { pipelineRef: { name: 'model-serving-report' } } }])
  expect(byName(runs[0].spec.params)).toMatchObject({
    revision: head,
    base,
    repository: repositoryName,
    pullRequest: '7',
  })
})

test('a pull request shares no secret with a release but the one to clone with', () => {
  const [[release], [report]] = [deliver(push), deliver(pullRequest)]
  const shared = secretsOf(report).filter((name) => secretsOf(release).includes(name))
  expect(shared).toEqual(['model-serving-git'])
})

test('no run keeps its volume, or mounts a token that a RUN instruction could read', () => {
  const [manual] = documented
  expect(manual.spec.taskRunTemplate.podTemplate.automountServiceAccountToken).toBe(false)
  for (const [{ metadata, spec }] of [deliver(push), deliver(pullRequest)]) {
    expect(metadata.annotations).toEqual({ 'tekton.dev/auto-cleanup-pvc': 'true' })
    expect(spec.taskRunTemplate).toEqual(manual.spec.taskRunTemplate)
  }
})

const fork = { sha: head, repo: { full_name: 'stranger/model-api' } }

test.each([
  ['a push with another signature', push, { secret: 'guessed' }],
  ['a pull request with another signature', pullRequest, { secret: 'guessed' }],
  ['a push to another branch', pushEvent('retrain', head), {}],
  ['a tag named like the default branch', changed(push, { ref: 'refs/tags/main' }), {}],
  ['the deletion of the branch', changed(push, { deleted: true }), {}],
  ['a pull request that is closed', changed(pullRequest, { action: 'closed' }), {}],
  [
    "a fork's pull request",
    changed(pullRequest, { pull_request: { ...pullRequest.payload.pull_request, head: fork } }),
    {},
  ],
])('%s starts nothing', (_what, event, options) => {
  expect(deliver(event, options)).toEqual([])
})

test("the listener's account exists, and has both of Triggers' roles", () => {
  const name = specOf('EventListener', 'model-serving').serviceAccountName
  const binding = (role) => [
    { subjects: [{ kind: 'ServiceAccount', name }], roleRef: { name: role } },
  ]
  expect(ofKind('ServiceAccount')).toMatchObject([{ metadata: { name } }])
  expect(ofKind('RoleBinding')).toMatchObject(binding('tekton-triggers-eventlistener-roles'))
  expect(ofKind('ClusterRoleBinding')).toMatchObject(
    binding('tekton-triggers-eventlistener-clusterroles'),
  )
})
