import { formatReference, parseReference } from '../../image/reference.ts'
import type { Setting } from '../setting.ts'
import { assignments, boolean, text } from '../values.ts'

const image = { group: 'Image', commands: ['release', 'build'] } as const
const registry = { group: 'Registry', commands: [...image.commands, 'deploy', 'rollback'] } as const

export const imageSettings = {
  image: {
    ...image,
    commands: [...image.commands, 'deploy'],
    description:
      'The repository to push to, like `registry.example.com/model-api`. For a command that does ' +
      'not build, one image in it, with its tag or digest.',
    parse: (value) => formatReference(parseReference(value)),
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
  insecureRegistry: {
    ...registry,
    description:
      'Whether the registry may use plain HTTP or a certificate that cannot be verified. Docker ' +
      'engines need it in their `insecure-registries` too.',
    parse: boolean,
    default: 'false',
  },
} as const satisfies Record<string, Setting>
