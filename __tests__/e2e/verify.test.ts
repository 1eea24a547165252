import { beforeAll, expect, test } from '@jest/globals'
import { deployKey, knownHosts } from '../../lab/credentials.ts'
import { docker } from '../../lab/docker.ts'
import { publishTinyImage, tinyImage } from '../../lab/images.ts'
import { manager, swarmUrl } from '../../lab/layout.ts'
import { claimName } from '../../lab/names.ts'
import { tempFolder } from '../support/files.ts'
import { Project } from '../support/project.ts'
import { build, newRepository, noEngine, plainBuild, run, verify } from './shipments.ts'

let release

beforeAll(async () => {
  await publishTinyImage()
  const project = await Project.pushed({ model: 'weights', 'vocab/a': 'a', 'vocab/b': 'b' }, [
    'model',
    'vocab',
  ])
  const settings = {
    image: newRepository('verify'),
    'from-image': tinyImage,
    'data-dir': '/app',
    targets: '.',
  }
  release = await build(project, settings)
})

test.each([
  [
    'RUN echo x > /app/model',
    /\/app\/model \(model\) has the hash \w+, not \w+: layer 4 changes it/,
  ],
  ['RUN mv /app/model /model', /\/app\/model \(model\) is missing: layer 4 hides it/],
  ['RUN touch /app/vocab/c', /\/app\/vocab \(vocab\) has the hash \w+\.dir/],
  [
    'RUN rm -r /app && ln -s /tmp /app',
    /\/app\/model .* is missing.*\n.*\/app\/vocab .* is missing/,
  ],
  ['LABEL dvc-swarm-deploy.data-hash=0', /labels .* contradict each other/],
])('an image that was changed by "%s" fails', async (instruction, message) => {
  const { status, error } = await verify(await plainBuild(`FROM ${release.image}\n${instruction}`))
  expect([status, error]).toEqual([1, expect.stringMatching(message)])
})

test('the image that a service runs is verified', async () => {
  const service = claimName('verified')
  await docker(manager, [
    'service',
    'create',
    '--detach',
    '--no-resolve-image',
    '--replicas=0',
    `--name=${service}`,
    release.image,
  ])
  const swarm = { service, host: swarmUrl, 'ssh-key': deployKey(), 'ssh-known-hosts': knownHosts() }
  const verified = await run(tempFolder(), 'verify', swarm).finally(() =>
    docker(manager, ['service', 'rm', service]),
  )
  expect(verified).toMatchObject({ status: 0, image: release.image, commit: release.commit })
})

test('lineage tells what an image says of itself, with no checkout and no engine', async () => {
  const { commit, tag, digest, image, lineage } = release
  const settings = { image: image.replace(/@.*/, `:${tag}`), env: noEngine }
  expect(await run(tempFolder(), 'lineage', settings)).toMatchObject({
    status: 0,
    commit,
    digest,
    image,
    lineage,
  })
})

test.each([
  [tinyImage, 1, /has no lineage label/],
  [`${tinyImage}-gone`, 1, /404.*Check the name/],
  ['registry.lab/no-tag', 2, /nothing to verify/],
])('%s cannot be verified', async (image, status, message) => {
  expect(await verify(image)).toMatchObject({ status, error: expect.stringMatching(message) })
})
