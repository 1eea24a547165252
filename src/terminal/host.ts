import type { Host } from '../commands/host.ts'
import type { Runtime } from '../runtime/runtime.ts'

export function createTerminalHost({ env }: Runtime): Host {
  return {
    actor: env.GITLAB_USER_LOGIN ?? env.USER,
    runUrl: env.CI_JOB_URL,
    holdsBack: ({ changed }) =>
      changed.size > 0
        ? 'tracked files have uncommitted changes. Commit them, or pass "--deploy true"'
        : undefined,
  }
}
