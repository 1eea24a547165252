import { readFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { Failure } from '../runtime/errors.ts'
import { minutes, run, tryRun } from '../runtime/process.ts'
import type { Runtime } from '../runtime/runtime.ts'
import { privateDockerConfig, type Login } from './docker-config.ts'
import { writeRecipe, type Recipe } from './recipe.ts'

export interface Build extends Recipe {
  /** `repository:tag` */
  readonly name: string
  readonly buildArgs: readonly string[]
  readonly labels: Readonly<Record<string, string>>
  readonly login: Login | undefined
  readonly push: boolean
}

export function buildOptions(build: Build, dockerfile: string): string[] {
  const pairs = (record: Readonly<Record<string, string>>) =>
    Object.entries(record).map(([name, value]) => `${name}=${value}`)
  return [
    `--file=${dockerfile}`,
    `--tag=${build.name}`,
    '--progress=plain',
    // Ours come last, so that they win.
    ...[...build.buildArgs, ...pairs(build.environment)].map((arg) => `--build-arg=${arg}`),
    ...pairs(build.labels).map((label) => `--label=${label}`),
  ]
}

/** Builds the image and, if asked, pushes it. Gives the digest that the registry has it under. */
export async function buildImage(runtime: Runtime, build: Build): Promise<string | undefined> {
  const env = {
    DOCKER_CONFIG: await privateDockerConfig(runtime, build.login, { shareState: true }),
    DOCKER_BUILDKIT: '1',
  }
  const docker = (args: string[], failure: string) =>
    run(runtime, ['docker', ...args], { env, echo: true, timeout: minutes(6 * 60), failure })
  const buildx = await tryRun(runtime, ['docker', 'buildx', 'version'], {
    env,
    timeout: minutes(1),
  })

  const dockerfile = await writeRecipe(runtime, build)
  const options = buildOptions(build, dockerfile)
  const login = 'registry-username and registry-password'
  const failure = `The build of ${build.name} failed. Check the Dockerfile, and ${login}. Docker says:`

  if (buildx.ok) {
    const metadata = join(dirname(dockerfile), 'metadata.json')
    const output = build.push ? ['--push', `--metadata-file=${metadata}`] : []
    await docker(['buildx', 'build', ...options, ...output, '--', build.context], failure)
    if (!build.push) return undefined
    const facts = JSON.parse(await readFile(metadata, 'utf8')) as Record<string, string>
    return requireDigest(build, facts['containerimage.digest'])
  }

  await docker(['build', ...options, '--', build.context], failure)
  if (!build.push) return undefined
  const pushed = await docker(
    ['push', build.name],
    `${build.name} could not be pushed. Check ${login}. Docker says:`,
  )
  return requireDigest(build, /: digest: (\S+)/.exec(pushed.toString())?.[1])
}

/** Deploying a bare tag would let each node run whatever it happens to have under that name. */
function requireDigest({ name }: Build, digest: string | undefined): string {
  if (digest && /^sha256:[0-9a-f]{64}$/.test(digest)) return digest
  throw new Failure(`Docker pushed ${name} but did not tell its digest. Update Docker, then retry.`)
}
