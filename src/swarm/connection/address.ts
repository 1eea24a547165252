import { isIPv6 } from 'node:net'
import { UsageError } from '../../runtime/errors.ts'

export interface SshAddress {
  readonly scheme: 'ssh'
  readonly user: string | undefined
  readonly hostname: string
  /** Without one, a person's SSH config may name it. */
  readonly port: number | undefined
  /** The Docker socket on that machine, if it is not to be searched for. */
  readonly socket: string | undefined
}

export interface TcpAddress {
  readonly scheme: 'tcp'
  readonly hostname: string
  /** Docker's default depends on whether TLS is used. */
  readonly port: number | undefined
}

export interface UnixAddress {
  readonly scheme: 'unix'
  readonly socket: string
}

export type Address = SshAddress | TcpAddress | UnixAddress

const networkAddress =
  /^(ssh|tcp):\/\/(?:([^/]*)@)?(?:\[([^\]]*:[^\]]*)\]|([^:/]*))(?::(\d{1,5}))?(?:\/|(\/.+))?$/i

// Narrow on purpose: no part can begin with a dash, or hold what ssh or a shell would expand.
const isUser = (text: string) => /^\w[\w.@-]*$/.test(text)
export const isHostname = (text: string): boolean =>
  /^\w[\w.-]*$/.test(text) || (isIPv6(text) && !text.includes('%'))
export const isRemotePath = (text: string): boolean => /^\/[\w./-]+$/.test(text)

function read(text: string): Address | undefined {
  const local = /^unix:\/\/(\/\P{Cc}+)$/iu.exec(text)?.[1]
  if (local) return { scheme: 'unix', socket: local }

  const [, scheme, user, ipv6, name, digits, socket] = networkAddress.exec(text) ?? []
  const hostname = ipv6 ?? name ?? ''
  const port = digits === undefined ? undefined : Number(digits)
  if (!isHostname(hostname) || port === 0 || (port ?? 0) > 65535) return undefined
  if (scheme?.toLowerCase() === 'tcp') {
    return user === undefined && !socket ? { scheme: 'tcp', hostname, port } : undefined
  }
  if ((user !== undefined && !isUser(user)) || (socket && !isRemotePath(socket))) return undefined
  return { scheme: 'ssh', user, hostname, port, socket }
}

// Neither error quotes the text, because a mistaken address may hold a password.

export function parseAddress(text: string, label = 'host'): Address {
  const address = read(text)
  if (address) return address
  throw new UsageError(
    `${label} is not an address. Write one a line, without a password, like ` +
      'ssh://deploy@swarm.example.com, ssh://deploy@[2001:db8::1]:2222, ' +
      'tcp://swarm.example.com:2376 or unix:///var/run/docker.sock.',
  )
}

/** As for `ssh -J`, the scheme may be left out. */
export function parseJump(text: string, label = 'ssh-jump'): SshAddress {
  const address = read(text.includes('://') ? text : `ssh://${text}`)
  if (address?.scheme === 'ssh' && !address.socket) return address
  throw new UsageError(
    `${label} is not an SSH address. Write one a line, without a password, like ` +
      'ssh://deploy@bastion.example.com:2222.',
  )
}

export function describeAddress(address: Address): string {
  if (address.scheme === 'unix') return address.socket
  const { hostname, port = 22 } = address
  return port === 22 ? hostname : `${hostname} port ${port}`
}

export function keyscanCommand({ hostname, port = 22 }: SshAddress): string {
  return `ssh-keyscan ${port === 22 ? '' : `-p ${port} `}${hostname}`
}
