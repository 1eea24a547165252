import { cp, readFile, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { parse } from 'yaml'
import { pullRequestEvent, pushEvent, type Event } from './github/events.ts'
import { exampleDir, inLab } from './layout.ts'
import { Bucket } from './s3.ts'
import { sh } from './shell.ts'

const trainedExample = inLab('example')

interface Lock {
  stages: { train: { outs: { path: string; md5: string }[] } }
}

/** The people behind the example: their working copy, their Git server and their DVC remote. */
export class Team {
  readonly origin: string
  readonly folder: string
  readonly bucket: Bucket

  private constructor(home: string, bucket: Bucket) {
    this.origin = join(home, 'origin.git')
    this.folder = join(home, 'laptop')
    this.bucket = bucket
  }

  /** Starts with the example trained and its data uploaded, but nothing committed. */
  static async create(name: string): Promise<Team> {
    const team = new Team(inLab('teams', name), await Bucket.create(name))
    await cp(trainedExample, team.folder, { recursive: true })
    await team.write('.dvc/config.local', team.bucket.dvcConfig)
    await team.git('init', '--bare', '--initial-branch=main', team.origin)
    await team.git('remote', 'add', 'origin', team.origin)
    await team.dvc('push')
    return team
  }

  git(...args: string[]): Promise<string> {
    return sh(['git', ...args], { cwd: this.folder })
  }

  dvc(...args: string[]): Promise<string> {
    return sh(['dvc', ...args], { cwd: this.folder })
  }

  write(path: string, content: string): Promise<void> {
    return writeFile(join(this.folder, path), content)
  }

  async edit(path: string, change: (text: string) => string): Promise<void> {
    await this.write(path, change(await readFile(join(this.folder, path), 'utf8')))
  }

  /** Trains with another strength of regularisation, and uploads the model. */
  async retrain(c: number): Promise<void> {
    await this.edit('params.yaml', (params) => params.replace(/C: .*/, `C: ${c}`))
    await this.dvc('repro')
    await this.dvc('push')
  }

  /** A model that is properly tracked and uploaded, and that no runtime can load. */
  async breakModel(): Promise<void> {
    await this.write('data/model.onnx', 'This is not a model.\n')
    await this.dvc('commit', '--force', 'train')
    await this.dvc('push')
  }

  async modelHash(): Promise<string> {
    const lock = parse(await readFile(join(this.folder, 'dvc.lock'), 'utf8')) as Lock
    return lock.stages.train.outs.find(({ path }) => path === 'data/model.onnx')?.md5 ?? ''
  }

  /** Commits whatever has changed, and pushes the current branch. */
  async push(message: string): Promise<Event> {
    await this.git('add', '--all')
    if (await this.git('status', '--porcelain')) await this.git('commit', '--message', message)
    await this.git('push', '--force', 'origin', 'HEAD')
    return pushEvent(
      await this.git('branch', '--show-current'),
      await this.git('rev-parse', 'HEAD'),
    )
  }

  /** Pushes the current branch, and makes the test merge that GitHub would. */
  async pullRequest(number: number, message: string): Promise<Event> {
    const { sha: head } = await this.push(message)
    const base = await this.git('rev-parse', 'main')
    const tree = await this.git('merge-tree', '--write-tree', base, head)
    const merge = await this.git('commit-tree', tree, '-p', base, '-p', head, '-m', 'Test merge')
    await this.git('push', '--force', 'origin', `${merge}:refs/pull/${number}/merge`)
    return pullRequestEvent(number, { base, head, merge })
  }
}

/** Done once for each lab, since it takes a few seconds. */
export async function trainExample(): Promise<void> {
  const cwd = trainedExample
  await cp(exampleDir, cwd, { recursive: true, filter: (path) => !path.endsWith('node_modules') })
  await sh(['git', 'init', '--initial-branch=main'], { cwd })
  await sh(['dvc', 'repro'], { cwd })
}
