// The action's last step. A run that ends by itself has cleaned up; one that was killed has not.
import * as core from '@actions/core'
import { exec } from '@actions/exec'
import { existsSync } from 'node:fs'
import { readdir, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { stagingFolder } from './github/cache.ts'
import { messageOf } from './runtime/errors.ts'
import { closeTunnelArgs, tunnelFiles } from './swarm/connection/ssh.ts'

async function cleanUp(scratch: string): Promise<void> {
  try {
    for (const name of await readdir(scratch)) {
      const cwd = join(scratch, name)
      if (!existsSync(join(cwd, tunnelFiles.control))) continue
      await exec('ssh', closeTunnelArgs, { cwd, silent: true, ignoreReturnCode: true })
    }
  } finally {
    for (const folder of [scratch, stagingFolder(process.env.RUNNER_TEMP ?? tmpdir())]) {
      await rm(folder, { recursive: true, force: true, maxRetries: 5 })
    }
  }
  core.info('Removed the keys and the tunnel of a run that was killed')
}

const scratch = core.getState('scratch')
if (scratch && existsSync(scratch)) {
  await cleanUp(scratch).catch((error: unknown) =>
    core.warning(`Could not clean up ${scratch}: ${messageOf(error)}. Remove it by hand.`),
  )
}
