import { UsageError } from '../../runtime/errors.ts'

export interface SshAddress {
  readonly user: string | undefined
  readonly hostname: string
  readonly port: number
  /** The Docker socket on that machine. */
  readonly socket: string
}

// Narrow on purpose: no part can begin with a dash, or hold what ssh would expand.
const pattern =
  /^ssh:\/\/(?:(\w[\w.-]*)@)?(?:(\w[\w.-]*)|\[([0-9a-f:.]+)\])(?::(\d{1,5}))?(\/[\w./-]*)?$/i

export function parseAddress(host: string): SshAddress {
  const [matched, user, name, ipv6, portText = '22', path = '/'] = pattern.exec(host) ?? []
  const port = Number(portText)
  if (!matched || port < 1 || port > 65535) {
    // Not quoted, because a mistaken one may hold a password.
    throw new UsageError(
      'host is not an SSH address. Write it like ssh://deploy@swarm.example.com or ' +
        'ssh://deploy@swarm.example.com:2222, without a password.',
    )
  }
  const socket = path === '/' ? '/var/run/docker.sock' : path
  return { user, hostname: name ?? ipv6 ?? '', port, socket }
}

export function describeAddress({ hostname, port }: SshAddress): string {
  return port === 22 ? hostname : `${hostname} port ${port}`
}

export function keyscanCommand({ hostname, port }: SshAddress): string {
  return `ssh-keyscan ${port === 22 ? '' : `-p ${port} `}${hostname}`
}
