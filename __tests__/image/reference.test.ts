import { expect, test } from '@jest/globals'
import { loginKey, parseRepository, pinned, splitReference } from '../../src/image/reference.ts'

test.each([
  ['model-api', 'model-api'],
  ['ghcr.io/Acme/Model_API', 'ghcr.io/acme/model_api'],
  ['localhost:5000/a/b.c', 'localhost:5000/a/b.c'],
  ['[::1]:5000/model', '[::1]:5000/model'],
])('%s is a repository', (text, repository) => {
  expect(parseRepository(text)).toBe(repository)
})

test.each(['https://ghcr.io/a', 'a b', '--push', 'a//b', 'a/', 'a\nb', 'a'.repeat(256)])(
  '%j is not',
  (text) => {
    expect(() => parseRepository(text)).toThrow('is not the name of an image')
  },
)

test.each(['host:5000/a:latest', 'host:5000/a@sha256:abc'])('%s names a release', (text) => {
  expect(() => parseRepository(text)).toThrow('Write "host:5000/a"')
})

test('the pinned form has a digest or a tag, never both', () => {
  expect(pinned(splitReference('host:5000/a:v1@sha256:abc'))).toBe('host:5000/a@sha256:abc')
  expect(pinned(splitReference('host:5000/a:v1'))).toBe('host:5000/a:v1')
})

test.each([
  ['acme/model', 'https://index.docker.io/v1/'],
  ['docker.io/acme/model', 'https://index.docker.io/v1/'],
  ['model.v2', 'https://index.docker.io/v1/'],
  ['localhost/model', 'localhost'],
  ['registry:5000/model', 'registry:5000'],
])('%s logs in at %s', (repository, key) => {
  expect(loginKey(repository)).toBe(key)
})
