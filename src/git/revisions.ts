import { Failure } from '../runtime/errors.ts'
import { lastLines } from '../runtime/format.ts'
import type { Runtime } from '../runtime/runtime.ts'
import type { Checkout } from './checkout.ts'
import { git, tryGit } from './git.ts'

/** Makes sure that the clone has a commit. The usual one in CI has only the commit being built. */
export async function fetchCommit(runtime: Runtime, checkout: Checkout, id: string): Promise<void> {
  const { root } = checkout
  if ((await tryGit(runtime, root, ['cat-file', '-e', `${id}^{commit}`])).ok) return

  // A depth would turn a full clone into a shallow one.
  const depth = (await isShallow(runtime, checkout)) ? ['--depth=1'] : []
  const options = ['--no-tags', '--no-recurse-submodules', ...depth]
  const fetched = await tryGit(runtime, root, ['fetch', ...options, '--', 'origin', id])
  if (!fetched.ok) {
    throw new Failure(
      `The commit ${id} is not in the checkout, and could not be fetched. Check out with ` +
        `"fetch-depth: 2" or more. Git says:\n${lastLines(fetched.output(), 5)}`,
    )
  }
}

export async function isShallow(runtime: Runtime, { root }: Checkout): Promise<boolean> {
  const answer = await git(runtime, root, ['rev-parse', '--is-shallow-repository'])
  return answer.toString().trim() === 'true'
}
