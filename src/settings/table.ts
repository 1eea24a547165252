// The one table of settings. The action's inputs, the flags, the help and the docs come from it.
import { pinnedDvcVersion } from '../dvc/remote/program.ts'
import { parseRepository } from '../image/reference.ts'
import { assignments, autoOrBoolean, boolean, duration, lines, matching } from './values.ts'
import { text, type Parser } from './values.ts'

export const commandNames = ['release', 'pull', 'build', 'status', 'lineage'] as const
export type CommandName = (typeof commandNames)[number]

export interface Setting<T = unknown> {
  readonly group: string
  readonly commands: readonly CommandName[]
  readonly description: string
  readonly parse: Parser<T>
  readonly default?: string
  /** One item a line, or a repeated flag. */
  readonly list?: true
  /** Masked, and never taken as a flag's value. */
  readonly secret?: true
  readonly actionOnly?: true
}

const reading = ['release', 'pull', 'build', 'lineage'] as const
const data = { group: 'Data', commands: ['release', 'pull', 'build'] } as const
const image = { group: 'Image', commands: ['release', 'build'] } as const
const registry = { ...image, group: 'Registry' } as const
const connection = { group: 'Connection', commands: ['release', 'status'] } as const
const rollout = { group: 'Rollout', commands: ['release'] } as const
const report = { group: 'Report', commands: ['release'], actionOnly: true } as const

export const settingTable = {
  workingDirectory: {
    group: 'General',
    commands: commandNames,
    description: 'The folder that every other path is relative to.',
    parse: text,
    default: '.',
  },

  targets: {
    ...data,
    commands: reading,
    description:
      'The data to release: output paths, pointer files, folders, stage names or artifact ' +
      'names. Default: the artifacts of `type: model`, or else everything.',
    parse: lines,
    list: true,
  },
  dvcRemote: {
    ...data,
    description: "The DVC remote to download from. Default: the project's default remote.",
    parse: (value) => value.toLowerCase(),
  },
  dvcConfig: {
    ...data,
    description: "The text of a DVC config, with credentials, laid over the project's own.",
    parse: text,
    secret: true,
  },
  dvcVersion: {
    ...data,
    description:
      'The version of dvc to download with. Default: any dvc 3 on the `PATH`, or else ' +
      `${pinnedDvcVersion}, which is installed privately.`,
    parse: matching(/^([3-9]|\d\d)\.\d+\.\d+\w*$/, `${pinnedDvcVersion}, from 3.0.0 on`),
  },
  cache: {
    ...data,
    description:
      "Whether to keep the data in GitHub's cache: `auto`, `true` or `false`. `auto` does in " +
      "private repositories only, because a fork's pull request can read the cache.",
    parse: autoOrBoolean,
    default: 'auto',
  },
  cacheDir: {
    ...data,
    description:
      "A folder that keeps DVC objects between runs, which may share it. Default: the project's " +
      'own DVC cache.',
    parse: text,
  },

  image: {
    ...image,
    description: 'The repository to push to, without a tag, like `registry.example.com/model-api`.',
    parse: parseRepository,
  },
  context: { ...image, description: 'The build context.', parse: text, default: '.' },
  dockerfile: {
    ...image,
    description: 'The Dockerfile. Default: `Dockerfile` in the build context.',
    parse: text,
  },
  buildArgs: {
    ...image,
    description: 'Build arguments, as `NAME=value`. They can show in the image: give no secret.',
    parse: assignments,
    list: true,
  },
  push: {
    ...image,
    description:
      'Whether to push the image. Default: `true`, except on a pull request or in a merge queue.',
    parse: boolean,
  },

  registryUsername: {
    ...registry,
    description: 'The user at the registry. Default: the login that Docker already has.',
    parse: text,
  },
  registryPassword: {
    ...registry,
    description: "That user's password or token. The Swarm keeps it, to pull the image.",
    parse: text,
    secret: true,
  },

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

  service: {
    ...rollout,
    commands: connection.commands,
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

  githubToken: {
    ...report,
    description: "The token to comment with. It needs `pull-requests: write`. Default: the job's.",
    parse: text,
    secret: true,
  },
  comment: {
    ...report,
    description: 'Whether to comment on a pull request.',
    parse: boolean,
    default: 'true',
  },
} as const satisfies Record<string, Setting>
