import { readdir, symlink, writeFile } from 'node:fs/promises'
import { homedir } from 'node:os'
import { join, resolve } from 'node:path'
import { UsageError } from '../runtime/errors.ts'
import { scratchFolder, type Runtime } from '../runtime/runtime.ts'
import { readTextIfPresent } from '../runtime/text.ts'
import { loginKey } from './reference.ts'

export interface Login {
  readonly repository: string
  readonly username: string
  readonly password: string
}

export interface StoredLogin {
  readonly auth?: string
  readonly username?: string
  readonly password?: string
  readonly identitytoken?: string
}

interface ConfigFile {
  readonly auths?: Record<string, StoredLogin>
  readonly credsStore?: string
  readonly credHelpers?: Record<string, string>
}

/**
 * A folder for `DOCKER_CONFIG` that has the user's logins and ours, so that the user's own is never
 * written to. It also has their builders, contexts and plugins.
 */
export async function privateDockerConfig(
  runtime: Runtime,
  login: Login | undefined,
): Promise<string> {
  const theirs = dockerConfigFolder(runtime.env)
  const ours = await scratchFolder(runtime, 'docker')
  for (const name of await readdir(theirs).catch(() => [])) {
    if (name !== 'config.json') await symlink(join(theirs, name), join(ours, name))
  }
  const config = await readDockerConfig(runtime.env)
  const content = JSON.stringify(login ? withLogin(runtime, config, login) : config)
  await writeFile(join(ours, 'config.json'), content, { mode: 0o600 })
  return ours
}

function withLogin({ log }: Runtime, config: ConfigFile, login: Login): ConfigFile {
  const registry = loginKey(login.repository)
  const auth = Buffer.from(`${login.username}:${login.password}`).toString('base64')
  log.mask(auth)
  return {
    ...config,
    auths: { ...config.auths, [registry]: { auth } },
    // An empty helper makes docker read this login from the file, even with a `credsStore`.
    credHelpers: { ...config.credHelpers, [registry]: '' },
  }
}

export function dockerConfigFolder(env: NodeJS.ProcessEnv): string {
  return resolve(env.DOCKER_CONFIG || join(env.HOME || homedir(), '.docker'))
}

export async function readDockerConfig(env: NodeJS.ProcessEnv): Promise<ConfigFile> {
  const file = join(dockerConfigFolder(env), 'config.json')
  const text = (await readTextIfPresent(file))?.trim()
  try {
    return text ? (JSON.parse(text) as ConfigFile) : {}
  } catch {
    // The parser's message would quote the file, logins included.
    throw new UsageError(`${file} is not valid JSON. Correct it, or remove it and log in again.`)
  }
}
