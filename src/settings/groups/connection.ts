import { connecting, type Setting } from '../setting.ts'
import { text } from '../values.ts'

const connection = { group: 'Connection', commands: connecting, parse: text } as const

export const connectionSettings = {
  host: {
    ...connection,
    description:
      'A manager of the Swarm, as `ssh://user@host:port`, `tcp://host:port` or `unix:///path`. ' +
      'Several are tried in order.',
    list: true,
  },
  sshKey: {
    ...connection,
    description:
      'The private key to log in with, as it is or in base64. ' +
      'Default: the SSH agent and the usual key files.',
    secret: true,
  },
  sshPassphrase: {
    ...connection,
    description: 'The passphrase of `ssh-key`, if it has one.',
    secret: true,
  },
  sshKnownHosts: {
    ...connection,
    description:
      'The host key of each manager and jump host: the lines that `ssh-keyscan` prints, ' +
      'or `SHA256:` fingerprints. Without it, the command line uses your own SSH config and ' +
      'known hosts.',
    list: true,
  },
  sshJump: {
    ...connection,
    description:
      'A jump host that leads to the managers, as `ssh://user@host:port`. Several make a chain.',
    list: true,
  },
} as const satisfies Record<string, Setting>
