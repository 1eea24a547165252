import { expect, test } from '@jest/globals'
import { ownFiles, readOwn } from './support/repository.ts'

test.each(['action', 'post', 'cli', 'tekton', 'cache-worker'])(
  'dist/%s has the notice of every library that its code names',
  async (name) => {
    const code = (await ownFiles(`dist/${name}/*.js`)).map(readOwn).join('\n')
    const named = [...code.matchAll(/ MODULE: .*node_modules\/((?:@[^/]+\/)?[^/]+)/g)].map(
      ([, each]) => each,
    )
    const noticed = readOwn(`dist/${name}/licenses.txt`).match(/(?<=^== )\S+/gm)
    expect(named.length).toBeGreaterThan(0)
    expect(noticed).toEqual(expect.arrayContaining([...new Set(named)]))
  },
)
