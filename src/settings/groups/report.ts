import type { Setting } from '../setting.ts'
import { boolean, text } from '../values.ts'

const report = { group: 'Report', commands: ['release'], actionOnly: true } as const

export const reportSettings = {
  githubToken: {
    ...report,
    commands: ['release', 'deploy', 'rollback'],
    description: "The token to comment with, and to record deployments. Default: the job's.",
    parse: text,
    secret: true,
  },
  comment: {
    ...report,
    description: 'Whether to comment on a pull request. It needs `pull-requests: write`.',
    parse: boolean,
    default: 'true',
  },
} as const satisfies Record<string, Setting>
