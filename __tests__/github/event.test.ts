import { expect, test } from '@jest/globals'
import { holdsBack, proposalOf } from '../../src/github/event.ts'
import { inert } from '../../src/github/log.ts'

const payload = { repository: { default_branch: 'trunk' } }

test.each([
  ['push', 'refs/heads/trunk', true],
  ['workflow_dispatch', 'refs/heads/trunk', true],
  ['repository_dispatch', 'refs/heads/trunk', true],
  ['schedule', 'refs/heads/trunk', true],
  ['push', 'refs/heads/main', false],
  ['push', 'refs/tags/trunk', false],
  ['workflow_dispatch', 'refs/heads/topic', false],
  ['pull_request', 'refs/pull/1/merge', false],
  ['pull_request_target', 'refs/heads/trunk', false],
  ['merge_group', 'refs/heads/gh-readonly-queue/trunk/pr-1', false],
  ['issue_comment', 'refs/heads/trunk', false],
])('%s on %s deploys: %s', (name, ref, deploys) => {
  expect(holdsBack({ name, ref, payload }) === undefined).toBe(deploys)
})

test('a merge queue is a proposal, and a push is not', () => {
  const merge_group = { base_sha: 'b', head_sha: 'h' }
  expect(proposalOf({ payload: { merge_group } })).toEqual({ base: 'b', head: 'h' })
  expect(proposalOf({ payload })).toBeUndefined()
})

test.each(['::error::x', 'a\n  ::add-mask::x', 'a\r::error::x', '#5 ##[error]x'])(
  '%j cannot command the runner',
  (text) => {
    const [, token, inside] = /^::stop-commands::(.{36})\n([^]*)\n::\1::$/.exec(inert(text))
    expect(inside).toBe(text)
    expect(inert(text)).not.toContain(token)
  },
)
