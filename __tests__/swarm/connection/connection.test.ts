import { expect, test } from '@jest/globals'
import { parseAddress } from '../../../src/swarm/connection/address.ts'
import { parseConnection } from '../../../src/swarm/connection/connection.ts'
import { tunnelArgs } from '../../../src/swarm/connection/ssh.ts'

const key = '-----BEGIN OPENSSH PRIVATE KEY-----\nabc\n-----END OPENSSH PRIVATE KEY-----\n'
const settings = { host: 'ssh://me@swarm:2222', sshKey: key, sshKnownHosts: 'swarm ssh-rsa AAAAB3' }

test.each([
  ['ssh://swarm', { user: undefined, hostname: 'swarm', port: 22, socket: '/var/run/docker.sock' }],
  ['ssh://de.ploy@10.0.0.1:2222/', { user: 'de.ploy', hostname: '10.0.0.1', port: 2222 }],
  [
    'ssh://a@[::1]:22/run/user/1/docker.sock',
    { hostname: '::1', socket: '/run/user/1/docker.sock' },
  ],
])('reads %s', (host, address) => {
  expect(parseAddress(host)).toMatchObject(address)
})

test.each([
  'swarm',
  'tcp://swarm:2376',
  'ssh://-oProxyCommand=x',
  'ssh://-l@swarm',
  'ssh://me:hunter2@swarm',
  'ssh://swarm:70000',
  'ssh://swarm/a:b',
  'ssh://a b',
  'ssh://a\nssh://b',
])('refuses %j without repeating it', (host) => {
  expect(() => parseAddress(host)).toThrow(/^host is not an SSH address\. (?!.*hunter2)/)
})

test.each([
  [{ host: undefined }, 'host is not set'],
  [{ sshKnownHosts: undefined }, '"ssh-keyscan -p 2222 swarm"'],
  [{ sshKnownHosts: '# swarm:22 SSH-2.0-OpenSSH' }, 'has no host key'],
  [{ sshKey: 'ssh-ed25519 AAAAC3 me' }, 'is not a private key'],
])('refuses %j', (wrong, cause) => {
  expect(() => parseConnection({ ...settings, ...wrong })).toThrow(cause)
})

test('mends a key that was pasted with CRLF and indentation', () => {
  const sshKey = key.trim().replaceAll('\n', ' \r\n  ')
  expect(parseConnection({ ...settings, sshKey }).key).toBe(key)
})

test("ssh reads none of the user's config, and trusts only the given host key", () => {
  const args = tunnelArgs(parseConnection(settings)).join(' ')
  expect(args).toMatch(/^-F \/dev\/null .* -p 2222 -l me -- swarm$/)
  for (const option of ['StrictHostKeyChecking=yes', 'GlobalKnownHostsFile=/dev/null']) {
    expect(args).toContain(option)
  }
  expect(args).toContain('IdentitiesOnly=yes')
  expect(tunnelArgs(parseConnection({ ...settings, sshKey: undefined })).join()).not.toMatch(
    /Identit/,
  )
})
