import { expect, test } from '@jest/globals'
import { webUrl } from '../../src/git/checkout.ts'

test.each([
  ['https://x-access-token:secret@github.com/acme/api.git', 'https://github.com/acme/api'],
  ['git@github.com:acme/api.git', 'https://github.com/acme/api'],
  ['ssh://git@git.example.com:2222/acme/api/', 'https://git.example.com/acme/api'],
  ['http://git.example.com:8080/acme/api?token=x', 'http://git.example.com:8080/acme/api'],
  ['/srv/git/api.git', undefined],
  ['file:///srv/git/api.git', undefined],
  ['', undefined],
])('the origin %j is shown as %j', (remote, url) => {
  expect(webUrl(remote)).toBe(url)
})
