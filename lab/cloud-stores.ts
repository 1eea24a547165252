// Emulators of Azure's and Google's stores. Few tests need them, so they start on first use.
import { mkdir } from 'node:fs/promises'
import { startDaemon } from './boot/daemon.ts'
import { accepts } from './boot/servers.ts'
import { s3Secret } from './credentials.ts'
import { inLab, tool } from './layout.ts'
import { sh } from './shell.ts'

const host = '127.0.0.1'

async function startOnce(name: string, port: number, command: string[], env: NodeJS.ProcessEnv) {
  const ready = () => accepts(host, port)
  await ready().catch(() => startDaemon({ name, command, env, ready }))
}

const createContainer = `
import sys
from azure.storage.blob import BlobServiceClient
BlobServiceClient.from_connection_string(sys.stdin.read()).create_container(sys.argv[1])`

/** Makes a container, and gives the connection string. */
export async function startAzure(container: string): Promise<string> {
  const port = 10_000
  const key = btoa(s3Secret())
  await startOnce(
    'azure',
    port,
    [
      ...[
        process.execPath,
        tool('azurite/node_modules/.bin/azurite-blob'),
        '--inMemoryPersistence',
      ],
      ...['--blobHost', host, '--blobPort', String(port)],
      ...['--skipApiVersionCheck', '--disableTelemetry'],
    ],
    { AZURITE_ACCOUNTS: `lab:${key}` },
  )
  const endpoint = `http://${host}:${port}/lab`
  const input = `DefaultEndpointsProtocol=http;AccountName=lab;AccountKey=${key};BlobEndpoint=${endpoint};`
  await sh(['python', '-c', createContainer, container], { input })
  return input
}

export async function startGcs(): Promise<{ endpoint: string; bucket: string }> {
  const port = 9023
  const bucket = 'lab'
  await mkdir(inLab('gcs'), { recursive: true })
  await startOnce(
    'gcs',
    port,
    [
      ...[tool('python/bin/gcp-storage-emulator'), 'start', '--in-memory'],
      ...['--host', host, '--port', String(port), '--default-bucket', bucket],
    ],
    { STORAGE_BASE: inLab('gcs') },
  )
  return { endpoint: `http://${host}:${port}`, bucket }
}
