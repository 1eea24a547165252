import type { CommandName } from '../settings/table.ts'
import { build } from './build.ts'
import type { Job } from './host.ts'
import { lineage } from './lineage.ts'
import { pull } from './pull.ts'
import { release } from './release.ts'
import { status } from './status.ts'

interface Command {
  readonly summary: string
  readonly run: (job: Job) => Promise<void>
}

export const commands: Record<CommandName, Command> = {
  release: { run: release, summary: 'Pull the data, build and push the image, deploy and report.' },
  pull: { run: pull, summary: 'Put the selected data in the workspace, verified.' },
  build: { run: build, summary: 'Pull the data, then build and push the image.' },
  status: { run: status, summary: 'Show the commit and the data that each replica runs.' },
  lineage: {
    run: lineage,
    summary: 'Show the commit and the data of the checkout. Needs only git.',
  },
}
