import { machine } from 'node:os'
import { join } from 'node:path'
import { cp, mkdtemp, writeFile } from 'node:fs/promises'
import { credentialFile } from './credentials.ts'
import { docker } from './docker.ts'
import { builders, inLab, registryHost, tool, type Machine } from './layout.ts'
import { claimNumber } from './names.ts'
import { sh, until } from './shell.ts'

const multiarch = `${machine()}-linux-gnu`

/** Busybox and a user `app`: 1 MB, where the base image with Node has 50. */
export const tinyImage = `${registryHost}/base/busybox:1`

const tinyDockerfile = `FROM scratch
COPY busybox /bin/
RUN ["/bin/busybox", "sh", "-c", "/bin/busybox --install -s /bin && echo app:x:1000:1000::/:/bin/sh > /etc/passwd"]
`

/** Whoever asks first in a lab makes it. */
export async function publishTinyImage(): Promise<void> {
  if (claimNumber('tiny-image') === 1) {
    const context = await mkdtemp(inLab('tiny-image-'))
    await cp(tool('bookworm/bin/busybox'), join(context, 'busybox'))
    await writeFile(join(context, 'Dockerfile'), tinyDockerfile)
    await docker(builders.classic, ['build', '--tag', tinyImage, context])
    await docker(builders.classic, ['push', tinyImage])
  }
  await until(tinyImage, () => skopeo('inspect', '--raw', `docker://${tinyImage}`))
}

/** Gives an engine an image that holds dvc, and gives its name. */
export async function importDvcImage(engine: Machine): Promise<string> {
  const archive = join(await mkdtemp(inLab('dvc-image-')), 'files.tar')
  await sh(['tar', '-cf', archive, '-C', tool('dvc-image'), '.'])
  await docker(engine, ['import', archive, 'lab/dvc'])
  return 'lab/dvc'
}

/** Runs skopeo, logged in to the registry. */
export function skopeo(...args: string[]): Promise<string> {
  const libraries = ['usr/lib', 'lib'].map((folder) => tool('skopeo', folder, multiarch))
  const env = {
    LD_LIBRARY_PATH: libraries.join(':'),
    REGISTRY_AUTH_FILE: inLab('docker-config/config.json'),
    SSL_CERT_FILE: credentialFile('registry.crt'),
  }
  return sh([tool('skopeo/usr/bin/skopeo'), '--insecure-policy', ...args], { env })
}
