import { mkdir, readFile, writeFile } from 'node:fs/promises'
import { hubAddress, inLab, machines, registryHost, sshUser, stateDir } from '../layout.ts'
import { sh } from '../shell.ts'

const dockerGroupId = 64_001
const sshUserId = 64_002

/** Gives the lab its own /run, host names and users, without changing the machine's. */
export async function mountPrivateFiles(): Promise<void> {
  await sh(['mount', '-t', 'tmpfs', '-o', 'mode=755', 'tmpfs', '/run'])
  await mkdir(inLab())
  await sh(['mount', '--bind', stateDir, inLab()])

  // An overlay, because Docker writes below /etc, and /etc/resolv.conf may be a link into /run.
  for (const folder of ['etc', 'etc-work', 'logs']) await mkdir(inLab(folder))
  const layers = `lowerdir=/etc,upperdir=${inLab('etc')},workdir=${inLab('etc-work')}`
  const users = withoutLabAccounts(await readFile('/etc/passwd', 'utf8'))
  const groups = withoutLabAccounts(await readFile('/etc/group', 'utf8'))
  const files = {
    hosts: [
      '127.0.0.1 localhost',
      `${hubAddress} ${registryHost}`,
      ...machines.map(({ name, address }) => `${address} ${name}.lab ${name}`),
    ],
    'resolv.conf': ['nameserver 127.0.0.1'],
    passwd: [
      ...users,
      'sshd:*:64003:65534::/run/sshd:/usr/sbin/nologin',
      `${sshUser}:*:${sshUserId}:65534::/:/bin/sh`,
    ],
    group: [...groups, `docker:x:${dockerGroupId}:${sshUser}`],
  }
  for (const [name, lines] of Object.entries(files)) {
    await writeFile(inLab('etc', name), `${lines.join('\n')}\n`)
  }
  await sh(['mount', '-t', 'overlay', '-o', layers, 'overlay', '/etc'])
}

function withoutLabAccounts(table: string): string[] {
  const ours = ['', 'sshd', 'docker', sshUser]
  return table.split('\n').filter((line) => !ours.includes(line.split(':')[0] ?? ''))
}
