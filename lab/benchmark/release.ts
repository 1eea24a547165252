// Releasing a large model, beside the plain recipe doing the same. Runs in the lab.
import { readFileSync } from 'node:fs'
import { copyFile, mkdtemp, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { docker, dockerSocket } from '../docker.ts'
import { checkOut } from '../github/checkout.ts'
import { inLab, registryHost, swarmNodes, workers } from '../layout.ts'
import { claimName } from '../names.ts'
import { runnerMachine } from '../scenario.ts'
import { Service } from '../service.ts'
import { sh, until } from '../shell.ts'
import { startSpareMachine } from '../spare-machine.ts'
import { hardware, peakMemory } from './measure.ts'
import { ModelProject } from './model-project.ts'
import { plainRecipe, productWith, type Recipe } from './recipes.ts'
import { startRemote } from './remote.ts'

const modelMebibytes = Number(process.env.LAB_MODEL_MIB ?? 1024)

const recipes = { plain: plainRecipe, layer: productWith('layer'), context: productWith('context') }

const cases: Record<string, (project: ModelProject) => void> = {
  'First release': (project) => project.changeModel(modelMebibytes),
  'Code change': (project) => project.changeCode(),
  'Data change': (project) => project.changeModel(modelMebibytes),
  'Same again': () => undefined,
}

interface Bench {
  readonly name: string
  readonly project: ModelProject
  /** The names of the links that the builder and the DVC remote hang on. */
  readonly links: { readonly builder: string; readonly remote: string }
  readonly image: string
  /** Starts a job as a hosted runner does: with nothing but the checkout. */
  readonly newJob: (commit: string) => Promise<{ cwd: string; env: NodeJS.ProcessEnv }>
}

/** A project and a builder of its own, so that no recipe gains from another's caches. */
async function withBench(work: (bench: Bench) => Promise<void>): Promise<void> {
  const name = claimName('benchmark')
  const home = await mkdtemp(inLab('benchmark-'))
  const [remote, builder] = await Promise.all([
    startRemote(join(home, 'remote')),
    startSpareMachine('26'),
  ])
  const project = await ModelProject.create(home, remote)
  const machine = await runnerMachine(join(home, 'home'), 'buildx')
  await copyFile(inLab('docker-config/config.json'), join(home, 'home/.docker/config.json'))

  async function newJob(commit: string) {
    const job = await mkdtemp(join(home, 'job-'))
    const cwd = join(job, 'workspace')
    await checkOut(project.origin, commit, cwd, 'none')
    const own = {
      DOCKER_HOST: `unix://${dockerSocket(builder)}`,
      DVC_SITE_CACHE_DIR: join(job, 'site'),
    }
    return { cwd, env: { ...process.env, ...machine, ...own } }
  }
  try {
    await work({
      name,
      project,
      links: { builder: builder.name, remote: remote.link },
      image: `${registryHost}/${name}`,
      newJob,
    })
  } finally {
    await Promise.all([builder.remove(), remote.stop(), rm(home, { recursive: true })])
  }
}

/** The bytes that have crossed one of the hub's links, in either direction. */
function traffic(link: string): number {
  const row = readFileSync('/proc/net/dev', 'utf8')
    .split('\n')
    .find((line) => line.trim().startsWith(`${link}:`))
  const [received = NaN, , , , , , , , sent = NaN] =
    row?.split(':')[1]?.trim().split(/\s+/).map(Number) ?? []
  return link === 'lo' ? sent : received + sent
}

/** The runner reaches the registry over the hub's loopback. */
function bytesSoFar({ links }: Bench): number[] {
  const nodes = swarmNodes.reduce((sum, { name }) => sum + traffic(name), 0)
  return [traffic(links.remote), traffic(links.builder) + traffic('lo'), nodes]
}

async function measure(bench: Bench, service: Service, recipe: Recipe): Promise<string[]> {
  const { project, image, newJob } = bench
  const commit = await project.commit()
  await sh(['sync'])
  const before = bytesSoFar(bench)
  const start = performance.now()
  const seconds = () => (performance.now() - start) / 1000

  let pushed = NaN
  const onPushed = () => (pushed = seconds())
  const ask = async (url: string) => (await fetch(url, { headers: { connection: 'close' } })).text()
  const isLive = async () =>
    (await Promise.all([...service.urls.values()].map(ask))).every(
      (said) => said === project.answer,
    )
  const [live, done] = await Promise.all([
    until('the release to answer', isLive, 900).then(seconds),
    newJob(commit)
      .then((job) => recipe({ ...job, image, commit, service: service.name, onPushed }))
      .then(seconds),
  ])
  const bytes = bytesSoFar(bench).map((count, index) => count - (before[index] ?? 0))
  return [
    ...[pushed, live, done].map((time) => `${time.toFixed(1)} s`),
    ...bytes.map((count) => `${(count / 2 ** 20).toFixed(1)} MiB`),
  ]
}

async function compare(label: string, recipe: Recipe, bench: Bench): Promise<void> {
  const service = await Service.create(bench.name)
  try {
    // A release of a small model warms the builder, and gives the service something to replace.
    bench.project.changeModel(1)
    await measure(bench, service, recipe)
    for (const [name, change] of Object.entries(cases)) {
      // The first release finds nothing in its repository.
      const image = `${bench.image}/measured`
      change(bench.project)
      console.log(
        `| ${[name, label, ...(await measure({ ...bench, image }, service, recipe))].join(' | ')} |`,
      )
    }
  } finally {
    await service.remove()
    await Promise.all(workers.map((worker) => removeImages(worker, bench)))
  }
}

async function removeImages(node: (typeof workers)[number], { image }: Bench): Promise<void> {
  const ids = await docker(node, ['images', '--quiet', `${image}/measured`])
  await until(
    'the replicas to be gone',
    async () => !ids || docker(node, ['rmi', '--force', ...new Set(ids.split('\n'))]),
  )
}

async function memory(mebibytes: number, { project, image, newJob }: Bench): Promise<void> {
  project.changeModel(mebibytes)
  const { cwd, env } = await newJob(await project.commit())
  const build = await peakMemory(
    ['build', `--image=${image}`, '--data-mode=layer', '--tags=last'],
    cwd,
    env,
  )
  const verify = await peakMemory(['verify', `--image=${image}:last`], cwd, env)
  console.log(`| ${mebibytes} MiB | ${build.toFixed(0)} MB | ${verify.toFixed(0)} MB |`)
}

console.log(`${hardware}. The model has ${modelMebibytes} MiB.\n`)
console.log('| Case | Recipe | Pushed | Answers | Ends | From the remote | Registry | Nodes |')
console.log('| - | - | -: | -: | -: | -: | -: | -: |')
for (const [label, recipe] of Object.entries(recipes))
  await withBench((bench) => compare(label, recipe, bench))

console.log('\n| Model | Peak memory of `build` | Of `verify` |\n| - | -: | -: |')
for (const times of [1, 4]) await withBench((bench) => memory(times * modelMebibytes, bench))
