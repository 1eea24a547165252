import { connecting, type Setting } from '../setting.ts'
import { text } from '../values.ts'

const connection = { group: 'Connection', commands: connecting } as const

export const connectionSettings = {
  host: {
    ...connection,
    description: 'A manager of the Swarm, as `ssh://user@host`, with a `:port` if it is not 22.',
    parse: text,
  },
  sshKey: {
    ...connection,
    description: 'The private key to log in with. Default: the SSH agent and the usual key files.',
    parse: text,
    secret: true,
  },
  sshKnownHosts: {
    ...connection,
    description: "The manager's host key, as the lines that `ssh-keyscan` prints.",
    parse: text,
    list: true,
  },
} as const satisfies Record<string, Setting>
