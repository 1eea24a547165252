import { copyFile, mkdir } from 'node:fs/promises'
import { join } from 'node:path'
import { sh } from './shell.ts'

/**
 * Fills `folder` as DOCKER_CERT_PATH expects, under an authority of its own, and returns the
 * settings that make an engine at `address` demand those certificates.
 */
export async function makeEngineTls(folder: string, address: string): Promise<object> {
  const file = (name: string) => join(folder, name)
  const issue = (name: string, options: readonly string[]) =>
    sh([
      ...['openssl', 'req', '-x509', '-nodes', '-days', '7', '-subj', `/CN=${name}`],
      ...['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256'],
      ...['-keyout', file(`${name}-key.pem`), '-out', file(`${name}.pem`), ...options],
    ])
  const signed = ['-CA', file('ca.pem'), '-CAkey', file('ca-key.pem')]
  await mkdir(folder, { recursive: true })
  await issue('ca', [])
  await issue('server', [...signed, '-addext', `subjectAltName=IP:${address}`])
  await issue('cert', [...signed, '-addext', 'extendedKeyUsage=clientAuth'])
  await copyFile(file('cert-key.pem'), file('key.pem'))
  return {
    tlsverify: true,
    tlscacert: file('ca.pem'),
    tlscert: file('server.pem'),
    tlskey: file('server-key.pem'),
  }
}
