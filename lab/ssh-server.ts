import { mkdir, readFile, rm, symlink, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { logFile, onMachine, startDaemon, type StopDaemon } from './boot/daemon.ts'
import { credentialFile } from './credentials.ts'
import { dockerFile, dockerSocket } from './docker.ts'
import { inLab, manager, sshUser, tool, type Machine } from './layout.ts'
import { claimNumber } from './names.ts'

export interface SshServerOptions {
  /** Default: beside the runner, on its loopback. */
  readonly machine?: Machine
  readonly address?: string
  readonly port?: number
  /** Lines of sshd_config, which win over the usual ones. */
  readonly config?: readonly string[]
  /** Files. Default: the lab's own host key. */
  readonly hostKeys?: readonly string[]
  /** Lines. Default: the lab's deploy key. */
  readonly authorizedKeys?: readonly string[]
  /** Whose engine is at which path below /run. Default: the manager's, at the standard path. */
  readonly engines?: Readonly<Record<string, Machine>>
  readonly inDockerGroup?: boolean
  readonly hasDockerClient?: boolean
}

/** An sshd for one test to set up as it likes, and to break without disturbing any other. */
export interface SshServer {
  readonly url: string
  readonly port: number
  /** The start of its line in known_hosts. */
  readonly knownAs: string
  log(): Promise<string>
  /** Its connections end with it. */
  readonly stop: StopDaemon
}

// It gets a /run of its own, which holds the sockets and the docker client that its users see.
const isolate = `
  mount --bind "$1/group" /etc/group
  mount --bind "$2" "$1/run/bin/docker"
  mount --bind /run/lab "$1/run/lab"
  mount --rbind "$1/run" /run
  shift 2 && exec "$@"`

export async function startSshServer(options: SshServerOptions = {}): Promise<SshServer> {
  const number = claimNumber('sshd')
  const name = `sshd-${number}`
  const { machine, address = machine?.address ?? '127.0.0.1', port = 12_000 + number } = options
  const endpoint = `${address.includes(':') ? `[${address}]` : address}:${port}`
  const folder = inLab(name)
  await writeServerFiles(folder, endpoint, options)

  const log = () => readFile(logFile(name), 'utf8')
  const stop = await startDaemon({
    name,
    command: [
      ...(machine ? onMachine(machine) : []),
      ...['unshare', '--mount', '--pid', '--mount-proc', '--fork', '--kill-child'],
      ...['sh', '-ec', isolate, 'sh', folder, dockerFile(manager, 'usr/bin/docker')],
      ...[tool('bookworm/usr/sbin/sshd'), '-D', '-e', '-f', join(folder, 'sshd_config')],
    ],
    async ready() {
      if (!(await log()).includes('Server listening')) throw new Error('It is not listening yet')
    },
  })
  return {
    url: `ssh://${sshUser}@${endpoint}`,
    port,
    knownAs: port === 22 ? address : `[${address}]:${port}`,
    log,
    async stop() {
      await stop()
      await rm(folder, { recursive: true, force: true })
    },
  }
}

async function writeServerFiles(
  folder: string,
  endpoint: string,
  options: SshServerOptions,
): Promise<void> {
  const {
    hostKeys = [credentialFile('host-key')],
    authorizedKeys = [await readFile(credentialFile('deploy-key.pub'), 'utf8')],
    engines = { 'docker.sock': manager },
    inDockerGroup = true,
    hasDockerClient = true,
  } = options
  for (const name of ['lab', 'sshd', 'bin', 'sh']) {
    await mkdir(join(folder, 'run', name), { recursive: true })
  }
  // Not the machine's whole /usr/bin, which may have a docker client of its own.
  for (const name of ['sh', 'id']) await symlink(`/bin/${name}`, join(folder, 'run/sh', name))
  for (const [path, machine] of Object.entries(engines)) {
    await mkdir(dirname(join(folder, 'run', path)), { recursive: true })
    await symlink(dockerSocket(machine), join(folder, 'run', path))
  }
  const groups = await readFile('/etc/group', 'utf8')
  const files = {
    'run/bin/docker': [],
    group: [inDockerGroup ? groups : groups.replace(/^(docker:.*:).*/m, '$1')],
    authorized_keys: authorizedKeys,
    sshd_config: [
      ...(options.config ?? []),
      `ListenAddress ${endpoint}`,
      ...hostKeys.map((file) => `HostKey ${file}`),
      `AuthorizedKeysFile ${join(folder, 'authorized_keys')}`,
      `SetEnv PATH=/run/sh${hasDockerClient ? ':/run/bin' : ''}`,
      'PasswordAuthentication no',
      'KbdInteractiveAuthentication no',
      'StrictModes no',
      'PidFile none',
      'LogLevel VERBOSE',
    ],
  }
  for (const [name, lines] of Object.entries(files)) {
    await writeFile(join(folder, name), `${lines.join('\n')}\n`)
  }
}
