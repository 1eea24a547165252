import { mkdir, rm } from 'node:fs/promises'
import { sh } from '../shell.ts'

/** What actions/checkout does by default: one commit, no history, and the token left in the config. */
export async function checkOut(
  origin: string,
  sha: string,
  workspace: string,
  token: string,
): Promise<void> {
  await rm(workspace, { recursive: true, force: true })
  await mkdir(workspace, { recursive: true })
  const git = (...args: string[]) => sh(['git', ...args], { cwd: workspace })
  await git('init')
  await git('remote', 'add', 'origin', `file://${origin}`)
  await git('config', 'http.http://github.localhost/.extraheader', `AUTHORIZATION: bearer ${token}`)
  await git('fetch', '--depth=1', 'origin', sha)
  await git('checkout', '--detach', sha)
}
