import { expect, test } from '@jest/globals'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { privateDockerConfig } from '../../src/image/docker-config.ts'
import { tempFolder, writeFiles } from '../support/files.ts'
import { testRuntime } from '../support/runtime.ts'

const login = { repository: 'ghcr.io/acme/model', username: 'ci', password: 'secret' }
const theirs = { auths: { other: { auth: 'x' } }, credsStore: 'desktop', currentContext: 'theirs' }

async function configure(content) {
  const DOCKER_CONFIG = tempFolder()
  writeFiles(DOCKER_CONFIG, { 'config.json': content, 'buildx/current': '' })
  const runtime = testRuntime({ DOCKER_CONFIG })
  const folder = await privateDockerConfig(runtime, login)
  const config = JSON.parse(readFileSync(join(folder, 'config.json'), 'utf8'))
  return { runtime, config, entries: readdirSync(folder) }
}

test("a build keeps the user's logins, context and builders, and our login beats their store", async () => {
  const { runtime, config, entries } = await configure(JSON.stringify(theirs))
  expect(entries).toEqual(['buildx', 'config.json'])
  expect(config).toEqual({
    ...theirs,
    auths: { ...theirs.auths, 'ghcr.io': { auth: btoa('ci:secret') } },
    credHelpers: { 'ghcr.io': '' },
  })
  expect(runtime.log.redact(btoa('ci:secret'))).toBe('***')
})

test('a broken config is named, not quoted', async () => {
  await expect(configure('{"auths": hunter2')).rejects.toThrow(/^\S+ is not valid JSON\. [^"]*$/)
})
