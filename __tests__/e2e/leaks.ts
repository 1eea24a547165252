import { expect } from '@jest/globals'
import { readdirSync, readFileSync, readlinkSync } from 'node:fs'
import { join } from 'node:path'
import { deployKey, dockerLogin, registryPassword, s3Secret } from '../../lab/credentials.ts'
import { listFiles } from '../support/files.ts'

function secretsOf({ github }) {
  return [
    // The first lines of every key are alike.
    ...deployKey().split('\n').slice(3, -2),
    registryPassword(),
    ...Object.values(dockerLogin().auths).map(({ auth }) => auth),
    s3Secret(),
    github.token,
    github.runtimeToken,
  ]
}

export const secretsIn = (content, scenario) =>
  secretsOf(scenario).filter((secret) => content.includes(secret))

function processes() {
  return readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .flatMap((pid) => {
      try {
        const command = readFileSync(`/proc/${pid}/cmdline`, 'utf8').replaceAll('\0', ' ')
        const parent = Number(
          /^PPid:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1],
        )
        return { pid: Number(pid), parent, command, cwd: readlinkSync(`/proc/${pid}/cwd`) }
      } catch {
        return [] // It has just ended.
      }
    })
}

export const processArguments = () => processes().map(({ command }) => command)

export const tunnels = ({ runner }) =>
  processes().filter(({ command, cwd }) => /^ssh:? /.test(command) && cwd.startsWith(`${runner}/`))

/** The ids of the ssh processes that one process has started. */
export const tunnelsOf = (owner) =>
  processes()
    .filter(({ command, parent }) => /^ssh:? /.test(command) && parent === owner)
    .map(({ pid }) => pid)

/** No secret in the log, the outputs, the comments or any file, and no tunnel left open. */
export function expectNoLeaks(scenario, run) {
  expect(secretsIn(run.log.replace(/^::add-mask::.*$/gm, ''), scenario)).toEqual([])
  expect(secretsIn(JSON.stringify(scenario.github.comments), scenario)).toEqual([])

  // The checkout's own token is in its Git config before the action starts.
  const files = listFiles(scenario.runner).filter((file) => file !== 'workspace/.git/config')
  const holdsSecret = (file) =>
    secretsIn(readFileSync(join(scenario.runner, file)), scenario).length
  expect(files.filter(holdsSecret)).toEqual([])
  expect(readdirSync(join(scenario.runner, 'temp'))).toEqual([])
  expect(tunnels(scenario)).toEqual([])
}
