import { Failure } from '../runtime/errors.ts'
import type { Runtime } from '../runtime/runtime.ts'
import type { Checkout } from './checkout.ts'
import { git, tryGit } from './git.ts'
import { fetchCommit, isShallow } from './revisions.ts'

/** Most releases are a few commits apart, and a whole history can be large. */
const deepenings = [16, 256, 4096]

/** Whether another commit descends from the checkout's. It throws if Git cannot tell. */
export async function isNewerThanCheckout(
  runtime: Runtime,
  checkout: Checkout,
  other: string,
): Promise<boolean> {
  const { root, commit } = checkout
  if (other === commit || checkout.parents.includes(other)) return false
  if (!/^[0-9a-f]{40,64}$/.test(other)) throw new Failure('It is not the id of a commit.')
  const leadsTo = async (from: string, to: string) =>
    (await tryGit(runtime, root, ['merge-base', '--is-ancestor', from, to])).ok

  await fetchCommit(runtime, checkout, other)
  for (const depth of [...deepenings, undefined]) {
    if (await leadsTo(commit, other)) return true
    if ((await leadsTo(other, commit)) || !(await isShallow(runtime, checkout))) return false
    if (!depth) break
    const options = ['--no-tags', '--no-recurse-submodules', `--deepen=${depth}`]
    await git(runtime, root, ['fetch', ...options, '--', 'origin', commit, other])
  }
  throw new Failure('The two are thousands of commits apart, if they are related at all.')
}
