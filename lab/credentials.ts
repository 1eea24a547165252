import { randomBytes } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { mkdir, writeFile } from 'node:fs/promises'
import { inLab, manager, registryHost, sshPort } from './layout.ts'
import { sh } from './shell.ts'

export const credentialFile = (name: string): string => inLab('credentials', name)
const read = (name: string): string => readFileSync(credentialFile(name), 'utf8')

export const registryUser = 'ci'
export const registryPassword = (): string => read('registry-password')
export const pullUser = 'nodes'
export const pullPassword = (): string => read('pull-password')
export const s3Secret = (): string => read('s3-secret')
export const deployKey = (): string => read('deploy-key')
export const knownHosts = (): string => `[${manager.name}.lab]:${sshPort} ${read('host-key.pub')}`

/** A Docker `config.json` that is logged in to the lab's registry. */
export function dockerLogin(): { auths: Record<string, { auth: string }> } {
  return { auths: { [registryHost]: { auth: btoa(`${registryUser}:${registryPassword()}`) } } }
}

export async function makeSshKey(file: string, passphrase = ''): Promise<void> {
  await sh(['ssh-keygen', '-q', '-t', 'ed25519', '-N', passphrase, '-C', 'lab', '-f', file])
}

/** New for every lab, and random, so that a test can search for them where they must not be. */
export async function makeCredentials(): Promise<void> {
  await mkdir(credentialFile(''))
  for (const name of ['registry-password', 'pull-password', 's3-secret']) {
    await writeFile(credentialFile(name), randomBytes(18).toString('hex'))
  }
  await makeSshKey(credentialFile('host-key'))
  await makeSshKey(credentialFile('deploy-key'))
  await sh([
    ...['openssl', 'req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-days', '7'],
    ...['-subj', `/CN=${registryHost}`, '-addext', `subjectAltName=DNS:${registryHost}`],
    ...['-keyout', credentialFile('registry.key'), '-out', credentialFile('registry.crt')],
  ])
}
