import { connecting, type Setting } from '../setting.ts'
import { autoOrBoolean, boolean, duration, matching } from '../values.ts'

const rollout = { group: 'Rollout', commands: ['release'] } as const

export const rolloutSettings = {
  service: {
    ...rollout,
    commands: connecting,
    description: 'The Swarm service, which must exist. Without it, `release` deploys nothing.',
    parse: matching(/^[a-z0-9][\w.-]*$/i, 'model-api'),
  },
  deploy: {
    ...rollout,
    description:
      'Whether to deploy: `auto`, `true` or `false`. `auto` deploys a push, dispatch or schedule ' +
      'on the default branch, and on the command line a clean tree.',
    parse: autoOrBoolean,
    default: 'auto',
  },
  timeout: {
    ...rollout,
    description: 'How long a rollout may make no progress. Restoring gets as long again.',
    parse: duration,
    default: '10m',
  },
  stableFor: {
    ...rollout,
    description: 'How long every replica must stay up before the release counts as live.',
    parse: duration,
    default: '15s',
  },
  rollback: {
    ...rollout,
    description: 'Whether to restore the previous release when this one fails.',
    parse: boolean,
    default: 'true',
  },
} as const satisfies Record<string, Setting>
