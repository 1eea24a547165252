import { UsageError } from '../../runtime/errors.ts'
import { connecting, type Setting } from '../setting.ts'
import { autoOrBoolean, boolean, duration, matching, text } from '../values.ts'

const rollout = { group: 'Rollout', commands: ['release', 'deploy', 'rollback'] } as const
const swarmName = matching(/^[a-z0-9][\w.-]*$/i, 'model-api')

function webAddress(value: string): URL {
  if (/^https?:\/\//i.test(value) && URL.canParse(value)) return new URL(value)
  // Not quoted, because it may hold a password.
  throw new UsageError('this is no web address. Write it like http://127.0.0.1:3000/info.')
}

export const rolloutSettings = {
  pullUsername: {
    ...rollout,
    group: 'Registry',
    description: 'The user that the nodes pull the image as. Default: the login that pushes it.',
    parse: text,
  },
  pullPassword: {
    ...rollout,
    group: 'Registry',
    description: "That user's password or token. The Swarm keeps it, so it must outlive the job.",
    parse: text,
    secret: true,
  },

  service: {
    ...rollout,
    commands: connecting,
    description:
      'The Swarm service, which must exist. Without it or `stack`, `release` deploys nothing.',
    parse: swarmName,
  },
  stack: {
    ...rollout,
    commands: [...rollout.commands, 'plan', 'status'],
    description: 'The stack, in place of `service`. It is created if it does not exist.',
    parse: swarmName,
  },
  stackFile: {
    ...rollout,
    commands: ['release', 'deploy'],
    description: "The stack's Compose file. It sees `IMAGE`, `GIT_COMMIT` and `DVC_DATA_HASH`.",
    parse: text,
  },
  deploy: {
    ...rollout,
    commands: ['release'],
    description:
      'Whether to deploy: `auto`, `true` or `false`. `auto` deploys a push, dispatch or schedule ' +
      'on the default branch, and on the command line a clean tree.',
    parse: autoOrBoolean,
    default: 'auto',
  },
  timeout: {
    ...rollout,
    description:
      'How long a rollout may make no progress. Restoring gets as long again, and at least 90s.',
    parse: duration,
    default: '10m',
  },
  stableFor: {
    ...rollout,
    description: 'How long every replica must stay up before the release counts as live.',
    parse: duration,
    default: '15s',
  },
  smokeUrl: {
    ...rollout,
    description:
      'An address that must answer with 2xx, as seen from the manager. A `gitCommit` or ' +
      "`dvcDataHash` in its JSON must be the release's.",
    parse: webAddress,
  },
  smokeCommand: {
    ...rollout,
    description:
      'Shell text that must succeed, run here with `IMAGE`, `GIT_COMMIT` and `DVC_DATA_HASH`.',
    parse: text,
  },
  rollback: {
    ...rollout,
    description: 'Whether to restore the previous release when this one fails.',
    parse: boolean,
    default: 'true',
  },
  to: {
    ...rollout,
    commands: ['rollback'],
    description:
      'The release to return to: a commit, a data hash or a tag. Default: the last good one.',
    parse: text,
  },
  environment: {
    ...rollout,
    description:
      'Records the rollout as a GitHub Deployment to this environment. It needs `deployments: write`.',
    parse: text,
    actionOnly: true,
  },
} as const satisfies Record<string, Setting>
