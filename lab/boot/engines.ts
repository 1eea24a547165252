import { mkdir, writeFile } from 'node:fs/promises'
import { delimiter, dirname } from 'node:path'
import { credentialFile, dockerLogin } from '../credentials.ts'
import { docker, dockerFile, dockerSocket } from '../docker.ts'
import { systemPath } from '../environment.ts'
import { baseImage, builders, cgroup, inLab, tool, workers } from '../layout.ts'
import type { Machine } from '../layout.ts'
import { sh, until } from '../shell.ts'
import { onMachine, startDaemon, type StopDaemon } from './daemon.ts'

// Engines share a file system, so each covers the paths that no option can move.
const isolate = `
  hostname "$1" && shift
  for folder in /run/docker /run/containerd; do
    mkdir -p $folder && mount -t tmpfs tmpfs $folder
  done
  [ ! -d /opt ] || mount -t tmpfs tmpfs /opt
  exec "$@"`

/** Stopping it is a power cut: its containers go with it, and the Swarm is not told. */
export async function startEngine(machine: Machine, moreConfig: object = {}): Promise<StopDaemon> {
  const { name } = machine
  await mkdir(dirname(dockerSocket(machine)), { recursive: true })
  const config = {
    hosts: [`unix://${dockerSocket(machine)}`],
    'data-root': inLab(name, 'data'),
    'exec-root': inLab(name, 'exec'),
    pidfile: inLab(name, 'dockerd.pid'),
    'cgroup-parent': `/${cgroup}/${name}`,
    'exec-opts': ['native.cgroupdriver=cgroupfs'],
    'storage-driver': 'overlay2',
    ...moreConfig,
  }
  await writeFile(inLab(name, 'daemon.json'), JSON.stringify(config))
  const programs = ['usr/sbin', 'usr/bin'].flatMap((folder) => [
    dockerFile(machine, folder),
    tool('bookworm', folder),
  ])
  return startDaemon({
    name,
    command: [
      ...onMachine(machine),
      ...['unshare', '--uts', '--mount', '--propagation', 'private'],
      ...['--pid', '--mount-proc', '--fork', '--kill-child', 'tini-static', '--'],
      ...['sh', '-ec', isolate, 'sh', name],
      ...['dockerd', '--config-file', inLab(name, 'daemon.json')],
    ],
    env: {
      PATH: [...programs, ...systemPath].join(delimiter),
      SSL_CERT_FILE: credentialFile('registry.crt'),
    },
    ready: () => docker(machine, ['version']),
  })
}

export async function formSwarm(manager: Machine, workers: readonly Machine[]): Promise<void> {
  await docker(manager, ['swarm', 'init', '--advertise-addr', manager.address])
  const token = await docker(manager, ['swarm', 'join-token', '--quiet', 'worker'])
  await Promise.all(
    workers.map((worker) => docker(worker, ['swarm', 'join', '--token', token, manager.address])),
  )
  await until('every node to be ready', async () => {
    const states = await docker(manager, ['node', 'ls', '--format', '{{.Status}}'])
    return states.split('\n').filter((state) => state === 'Ready').length === workers.length + 1
  })
}

export async function publishBaseImage(): Promise<void> {
  await mkdir(inLab('docker-config'), { recursive: true })
  await writeFile(inLab('docker-config/config.json'), JSON.stringify(dockerLogin()))
  const archive = inLab('base-image.tar')
  await sh(['tar', '-cf', archive, '--exclude=./.stamp', '-C', tool('base-image'), '.'])
  // It idles, so that it can hold the place of a service's first release.
  const idle = ['node', '-e', "process.on('SIGTERM', process.exit); setInterval(() => {}, 1e9)"]
  const changes = ['ENV PATH=/usr/local/bin:/usr/bin:/bin', `CMD ${JSON.stringify(idle)}`]
  const options = changes.map((change) => `--change=${change}`)
  await docker(builders.buildx, ['import', ...options, archive, baseImage])
  await docker(builders.buildx, ['push', baseImage])
  // Services can then be created without a login, and only a release can give the nodes one.
  await Promise.all(workers.map((worker) => docker(worker, ['pull', baseImage])))
}
