import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { repositoryRoot } from '../../lab/layout.ts'
import { tempFolder } from './files.ts'

const fromSource = [process.execPath, join(repositoryRoot, 'src/cli.ts')]
// Stripping the types anew would take two thirds of each start.
const compileCache = { NODE_COMPILE_CACHE: tempFolder() }

export function startCli(cwd, args, env = {}, [program, ...entry] = fromSource) {
  const child = spawn(program, [...entry, ...args], {
    cwd,
    env: { ...process.env, ...compileCache, ...env },
  })
  const finished = Promise.all([once(child, 'close'), text(child.stdout), text(child.stderr)]).then(
    ([[status], stdout, stderr]) => ({
      status,
      stdout,
      stderr,
      json: args.includes('--json') ? JSON.parse(stdout) : undefined,
    }),
  )
  return { child, finished }
}

export const cli = (...args) => startCli(...args).finished
