import { UsageError } from '../../runtime/errors.ts'
import { keyscanCommand, parseAddress, type SshAddress } from './address.ts'

export interface Connection {
  readonly address: SshAddress
  /** Without one, ssh uses its agent and its default key files. */
  readonly key: string | undefined
  readonly knownHosts: string
}

export interface ConnectionSettings {
  readonly host: string | undefined
  readonly sshKey: string | undefined
  readonly sshKnownHosts: string | undefined
}

/** Checks all that can be checked without connecting. */
export function parseConnection({ host, sshKey, sshKnownHosts }: ConnectionSettings): Connection {
  if (!host) {
    throw new UsageError(
      'host is not set, and this run needs the Swarm. Set it to a manager, like ' +
        'ssh://deploy@swarm.example.com.',
    )
  }
  const address = parseAddress(host)
  if (!sshKnownHosts || !/^\s*[^#\s].*\s+AAAA[\w+/=]+/m.test(sshKnownHosts)) {
    throw new UsageError(
      `ssh-known-hosts has no host key, and no host is trusted without one. Run ` +
        `"${keyscanCommand(address)}" on a network you trust, and set it to the lines it prints.`,
    )
  }
  if (sshKey && !/-----BEGIN [A-Z ]*PRIVATE KEY-----[^]+-----END /.test(sshKey)) {
    throw new UsageError(
      'ssh-key is not a private key. Set it to the whole file, from "-----BEGIN" to the ' +
        '"-----END" line. The .pub file belongs on the manager.',
    )
  }
  return { address, key: sshKey && unixLines(sshKey), knownHosts: unixLines(sshKnownHosts) }
}

/** A key with CRLF, or without its last newline, gets only "error in libcrypto" from ssh. */
function unixLines(text: string): string {
  return `${text.trim().replace(/[ \t]*\r?\n[ \t]*/g, '\n')}\n`
}
