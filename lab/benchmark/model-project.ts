import { createHash, randomFillSync } from 'node:crypto'
import { once } from 'node:events'
import {
  appendFileSync,
  createReadStream,
  mkdirSync,
  renameSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { dirname, join } from 'node:path'
import { baseImage } from '../layout.ts'
import { sh } from '../shell.ts'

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

/** A service with one large model, its Git repository, and a DVC remote that counts what it sends. */
export class ModelProject {
  readonly origin: string
  bytesServed = 0
  readonly #objects: string
  readonly #remote = createServer(({ method, url = '' }, response) => {
    const file = join(this.#objects, url)
    const stats = statSync(file, { throwIfNoEntry: false })
    const size = stats?.isFile() ? stats.size : undefined
    response.writeHead(size ? 200 : 404, { 'content-length': size ?? 0 })
    if (!size || method === 'HEAD') return void response.end()
    const content = createReadStream(file, { highWaterMark: mebibyte })
    content.on('data', (chunk) => (this.bytesServed += chunk.length)).pipe(response)
  })
  #version = 0
  #modelStart = ''

  private constructor(home: string) {
    this.origin = join(home, 'origin')
    this.#objects = join(home, 'remote')
  }

  static async create(home: string): Promise<ModelProject> {
    const project = new ModelProject(home)
    await once(project.#remote.listen(0, '127.0.0.1').unref(), 'listening')
    const { port } = project.#remote.address() as AddressInfo
    project.#write({
      '.dvc/config': `[core]\nremote = store\n['remote "store"']\nurl = http://127.0.0.1:${port}\n`,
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
    mkdirSync(this.#objects, { recursive: true })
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
