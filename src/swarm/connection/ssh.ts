// What ssh is told, and what its complaints mean. File names are relative to the tunnel's folder,
// which spares them ssh's own rules for spaces, colons and percent signs.
import { Failure } from '../../runtime/errors.ts'
import { lastLines } from '../../runtime/format.ts'
import { describeAddress, keyscanCommand, type SshAddress } from './address.ts'
import type { Connection } from './connection.ts'

export const tunnelFiles = {
  key: 'key',
  knownHosts: 'known_hosts',
  control: 'control',
  socket: 'docker.sock',
  log: 'ssh.log',
}

export function tunnelArgs({ address, key }: Connection): string[] {
  const options = [
    'BatchMode=yes',
    'StrictHostKeyChecking=yes',
    `UserKnownHostsFile=${tunnelFiles.knownHosts}`,
    'GlobalKnownHostsFile=/dev/null',
    'UpdateHostKeys=no',
    'ExitOnForwardFailure=yes',
    'ConnectTimeout=20',
    'ServerAliveInterval=10',
    // Lets a later process end the tunnel without guessing at a process id.
    'ControlMaster=yes',
    `ControlPath=${tunnelFiles.control}`,
    ...(key ? [`IdentityFile=${tunnelFiles.key}`, 'IdentitiesOnly=yes', 'IdentityAgent=none'] : []),
  ]
  return [
    ...['-F', '/dev/null', '-N', '-T'],
    ...options.flatMap((option) => ['-o', option]),
    ...['-L', `./${tunnelFiles.socket}:${address.socket}`, '-p', String(address.port)],
    ...(address.user ? ['-l', address.user] : []),
    ...['--', address.hostname],
  ]
}

/** To be run in the tunnel's folder. */
export const closeTunnelArgs = [
  '-F',
  '/dev/null',
  '-S',
  tunnelFiles.control,
  '-O',
  'exit',
  'tunnel',
]

export function explainSshFailure(address: SshAddress, log: string): Failure {
  const where = describeAddress(address)
  const scan = `"${keyscanCommand(address)}"`
  if (log.includes('HOST IDENTIFICATION HAS CHANGED')) {
    const fingerprint = /SHA256:[\w+/]+/.exec(log)?.[0] ?? 'another'
    return new Failure(
      `The host key of ${where} is not the one in ssh-known-hosts: it showed ${fingerprint}. ` +
        `Nothing was sent to it. If the manager's key really changed, run ${scan} on a network ` +
        'you trust, and set ssh-known-hosts to what it prints.',
    )
  }
  if (log.includes('Host key verification failed')) {
    return new Failure(
      `ssh-known-hosts has no host key for ${where}. The name and the port must be those in ` +
        `host. Run ${scan} on a network you trust, and set ssh-known-hosts to what it prints.`,
    )
  }
  const advice = log.includes('Permission denied')
    ? 'Check that ssh-key is whole and has no passphrase, and that its public key is in the ' +
      "user's authorized_keys."
    : 'Check host, and that the manager is in reach from here.'
  return new Failure(`Could not connect to ${where}. ${advice} ssh says:\n${lastLines(log, 5)}`)
}
