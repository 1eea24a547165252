import { hashSync } from 'bcryptjs'
import { once } from 'node:events'
import { copyFile, writeFile } from 'node:fs/promises'
import { connect } from 'node:net'
import { stringify } from 'yaml'
import {
  credentialFile,
  pullPassword,
  pullUser,
  registryPassword,
  registryUser,
} from '../credentials.ts'
import { dockerSocket } from '../docker.ts'
import { hubAddress, inLab, manager, s3Endpoint, sshPort, tool } from '../layout.ts'
import { onMachine, startDaemon } from './daemon.ts'

export async function accepts(host: string, port: number): Promise<void> {
  const socket = connect(port, host)
  await once(socket, 'connect')
  socket.destroy()
}

export async function startRegistry(): Promise<void> {
  const passwords = credentialFile('htpasswd')
  const logins = Object.entries({ [registryUser]: registryPassword(), [pullUser]: pullPassword() })
  await writeFile(
    passwords,
    logins.map(([user, password]) => `${user}:${hashSync(password, 4)}\n`),
  )
  const config = {
    version: '0.1',
    log: { level: 'warn' },
    storage: { filesystem: { rootdirectory: inLab('registry') }, delete: { enabled: true } },
    auth: { htpasswd: { realm: 'lab', path: passwords } },
    http: {
      addr: `${hubAddress}:443`,
      tls: { certificate: credentialFile('registry.crt'), key: credentialFile('registry.key') },
    },
  }
  await writeFile(inLab('registry.yml'), stringify(config))
  await startDaemon({
    name: 'registry',
    command: [tool('bookworm/usr/bin/docker-registry'), 'serve', inLab('registry.yml')],
    ready: () => accepts(hubAddress, 443),
  })
}

export async function startS3(): Promise<void> {
  const { port } = new URL(s3Endpoint)
  await startDaemon({
    name: 's3',
    command: [tool('python/bin/moto_server'), '--host', hubAddress, '--port', port],
    ready: () => accepts(hubAddress, Number(port)),
  })
}

// Only sshd sees the manager's engine at the standard path: nothing can reach it there by accident.
const asManager = `
  mkdir -p /run/manager/lab /run/manager/sshd
  ln -sf "$1" /run/manager/docker.sock && shift
  mount --bind /run/lab /run/manager/lab
  mount --rbind /run/manager /run
  exec "$@"`

export async function startSshd(): Promise<void> {
  await copyFile(credentialFile('deploy-key.pub'), inLab('authorized_keys'))
  const config = [
    `ListenAddress ${manager.address}:${sshPort}`,
    `HostKey ${credentialFile('host-key')}`,
    `AuthorizedKeysFile ${inLab('authorized_keys')}`,
    'PasswordAuthentication no',
    'KbdInteractiveAuthentication no',
    'StrictModes no',
    'PidFile none',
    'Subsystem sftp internal-sftp',
  ]
  await writeFile(inLab('sshd_config'), `${config.join('\n')}\n`)
  await startDaemon({
    name: 'sshd',
    command: [
      ...onMachine(manager),
      ...['unshare', '--mount', 'sh', '-ec', asManager, 'sh', dockerSocket(manager)],
      ...[tool('bookworm/usr/sbin/sshd'), '-D', '-e', '-f', inLab('sshd_config')],
    ],
    ready: () => accepts(manager.address, sshPort),
  })
}
