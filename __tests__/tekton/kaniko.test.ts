import { expect, test } from '@jest/globals'
import { kanikoArguments } from '../../src/tekton/kaniko.ts'

const recipe = { context: '/workspace/source/repo', environment: { GIT_COMMIT: 'ours' } }
const argumentsFor = (settings) => kanikoArguments(settings, 'registry.test:5000/api', recipe)

test("the release's build arguments come after the user's", () => {
  expect(argumentsFor({ buildArgs: ['GIT_COMMIT=theirs'] }).slice(-2)).toEqual([
    '--build-arg=GIT_COMMIT=theirs',
    '--build-arg=GIT_COMMIT=ours',
  ])
})

test('only the registry of the image may be insecure', () => {
  expect(argumentsFor({ insecureRegistry: true }).slice(-2)).toEqual([
    '--insecure-registry=registry.test:5000',
    '--skip-tls-verify-registry=registry.test:5000',
  ])
})

test('build arguments that would overflow a result are refused', () => {
  expect(argumentsFor({ buildArgs: [`A=${'x'.repeat(1000)}`] })).toHaveLength(5)
  expect(() => argumentsFor({ buildArgs: [`A=${'x'.repeat(2000)}`] })).toThrow('too long')
})
