import { afterEach, beforeEach, expect, test } from '@jest/globals'
import { startGitHub } from '../../lab/github/server.ts'
import { commentMarker, isForbidden, upsertComment } from '../../src/github/comment.ts'

let github
beforeEach(async () => {
  github = await startGitHub()
})
afterEach(() => github.close())

const post = (subject, text) =>
  upsertComment(
    { apiUrl: `${github.url}/api`, token: github.token, owner: 'o', repo: 'r', number: 1 },
    subject,
    text,
  )
const stranger = { id: 9, login: 'stranger', type: 'User' }
const addComment = (body) =>
  github.comments.push({ id: github.comments.length + 1, issue: 1, user: stranger, body })
const texts = () => github.comments.map(({ body }) => body.split('\n').at(-1))

test('the marker keeps the form that earlier comments have', () => {
  expect(commentMarker('ghcr.io/a-->b')).toBe('<!-- dvc-swarm-deploy:v1 ghcr.io%2Fa--%3Eb -->')
})

test('each service has one comment, found again past hundreds of others', async () => {
  for (let count = 0; count < 250; count++) addComment('chat')
  const url = await post('api', 'first')
  await post('api-2', 'other')
  expect(await post('api', 'second')).toBe(url)
  expect(texts().slice(250)).toEqual(['second', 'other'])
})

test.each([
  ['a job', { id: 1, login: 'github-actions[bot]', type: 'Bot' }],
  ['a person', { id: 2, login: 'maintainer', type: 'User' }],
])("with the token of %s, someone else's copy of the marker is left alone", async (_, user) => {
  github.user = user
  addComment(`${commentMarker('api')}\npasted`)
  await post('api', 'first')
  await post('api', 'second')
  expect(texts()).toEqual(['pasted', 'second'])
})

test('a read-only token is recognised', async () => {
  github.readOnly = true
  expect(isForbidden(await post('api', 'text').catch((error) => error))).toBe(true)
})
