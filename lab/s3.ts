import { readFile } from 'node:fs/promises'
import { logFile } from './boot/daemon.ts'
import { s3Secret } from './credentials.ts'
import { s3Endpoint } from './layout.ts'

/** A bucket at the lab's S3 server. */
export class Bucket {
  readonly name: string

  private constructor(name: string) {
    this.name = name
  }

  static async create(name: string): Promise<Bucket> {
    const bucket = new Bucket(name)
    await bucket.request('PUT', '')
    return bucket
  }

  /** What a team would keep in the secret that it passes as `dvc-config`. */
  get dvcConfig(): string {
    return [
      `['remote "store"']`,
      `url = s3://${this.name}`,
      `endpointurl = ${s3Endpoint}`,
      'access_key_id = lab-access-key',
      `secret_access_key = ${s3Secret()}`,
    ].join('\n')
  }

  /** The server wants to see a signature, but does not check it. */
  async request(method: string, path: string, body?: string): Promise<void> {
    const authorization = 'AWS4-HMAC-SHA256 Credential=lab/20000101/us-east-1/s3/aws4_request'
    const url = `${s3Endpoint}/${this.name}${path}`
    const headers = { authorization, 'content-type': 'application/octet-stream' }
    const response = await fetch(url, { method, body, headers })
    if (!response.ok) throw new Error(`${method} ${url}: ${await response.text()}`)
  }

  /** Every request that the server has logged for this bucket, as `GET /path`. */
  async requests(): Promise<string[]> {
    const log = await readFile(logFile('s3'), 'utf8')
    const lines = log.matchAll(new RegExp(`(GET|HEAD|PUT|POST|DELETE) /${this.name}\\b(\\S*)`, 'g'))
    return [...lines].map(([, method = '', path = '']) => `${method} ${path}`)
  }
}
