import { createHash, randomFillSync } from 'node:crypto'
import { appendFileSync, mkdirSync, renameSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { baseImage } from '../layout.ts'
import { sh } from '../shell.ts'
import type { Remote } from './remote.ts'

const mebibyte = 1024 * 1024

const server = `
const { createServer } = require('node:http')
const { openSync, readFileSync, readSync } = require('node:fs')
const start = Buffer.alloc(8)
readSync(openSync('data/model.bin'), start)
createServer((_, response) => response.end(readFileSync('version') + start.toString('hex'))).listen(3000)
process.on('SIGTERM', process.exit)
`

/** Weights as training leaves them: bell-shaped around zero, so that only the exponents repeat. */
function float32Noise(): Buffer {
  const random = randomFillSync(new Int32Array(mebibyte / 2))
  const weights = new Float32Array(mebibyte / 4)
  for (let index = 0; index < weights.length; index++) {
    weights[index] = ((random[2 * index] ?? 0) + (random[2 * index + 1] ?? 0)) / 2 ** 36
  }
  return Buffer.from(weights.buffer)
}

/** A service with one large model, and its Git repository. */
export class ModelProject {
  readonly origin: string
  readonly #objects: string
  #version = 0
  #modelStart = ''

  private constructor(home: string, remote: Remote) {
    this.origin = join(home, 'origin')
    this.#objects = remote.folder
  }

  static async create(home: string, remote: Remote): Promise<ModelProject> {
    const project = new ModelProject(home, remote)
    project.#write({
      '.dvc/config': `[core]\nremote = store\n['remote "store"']\nurl = ${remote.url}\n`,
      '.dvc/.gitignore': '/config.local\n/tmp\n/cache\n',
      'data/.gitignore': '/model.bin\n',
      '.dockerignore': '.git\n.dvc\n',
      Dockerfile: `FROM ${baseImage}\nWORKDIR /app\nCOPY . .\nUSER node\nCMD ["node", "server.js"]\n`,
      'server.js': server,
    })
    project.changeCode()
    await sh(['git', 'init'], { cwd: project.origin })
    return project
  }

  /** What a replica says when it runs this code with this model. */
  get answer(): string {
    return `${this.#version} ${this.#modelStart}`
  }

  changeCode(): void {
    this.#write({ version: `${++this.#version} ` })
  }

  changeModel(mebibytes: number): void {
    const partial = join(this.#objects, 'partial')
    const hash = createHash('md5')
    for (let index = 0; index < mebibytes; index++) {
      const chunk = float32Noise()
      if (index === 0) this.#modelStart = chunk.toString('hex', 0, 8)
      hash.update(chunk)
      appendFileSync(partial, chunk)
    }
    const md5 = hash.digest('hex')
    const object = join(this.#objects, 'files/md5', md5.slice(0, 2), md5.slice(2))
    mkdirSync(dirname(object), { recursive: true })
    renameSync(partial, object)
    const out = [`md5: ${md5}`, `size: ${mebibytes * mebibyte}`, 'hash: md5', 'path: model.bin']
    this.#write({ 'data/model.bin.dvc': `outs:\n- ${out.join('\n  ')}\n` })
  }

  /** Commits what has changed, if anything has, and gives the commit. */
  async commit(): Promise<string> {
    const git = (...args: string[]) => sh(['git', ...args], { cwd: this.origin })
    await git('add', '--all')
    if (await git('status', '--porcelain')) await git('commit', '--message', 'Change')
    return git('rev-parse', 'HEAD')
  }

  #write(files: Record<string, string>): void {
    for (const [path, content] of Object.entries(files)) {
      mkdirSync(dirname(join(this.origin, path)), { recursive: true })
      writeFileSync(join(this.origin, path), content)
    }
  }
}
