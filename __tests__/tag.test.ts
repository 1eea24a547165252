import { expect, test } from '@jest/globals'
import { join } from 'node:path'
import { repositoryRoot } from '../lab/layout.ts'
import { Project } from './support/project.ts'

test('a release tags its version once, and moves v1 only forwards', async () => {
  const origin = await Project.committed({})
  const project = await origin.clone()
  const tag = () => project.run(join(repositoryRoot, '.ci/tag'))
  const commit = (version) =>
    project.write({ 'package.json': JSON.stringify({ version }) }).commit()

  const first = await commit('1.9.0')
  expect([await tag(), await tag()]).toEqual(['1.9.0', '1.9.0'])
  const second = await commit('1.10.0')
  await tag()
  for (const [version, refusal] of [
    ['1.10.0', 'v1.10.0 was not tagged'],
    ['1.9.1', '1.10.0 is out already'],
    ['1.11.0-beta', 'no version to release'],
  ]) {
    await commit(version)
    await expect(tag()).rejects.toThrow(refusal)
  }
  const tags = await origin.git('tag', '--format=%(refname:short) %(objectname)')
  expect(tags.split('\n')).toEqual([`v1 ${second}`, `v1.10.0 ${second}`, `v1.9.0 ${first}`])
})
