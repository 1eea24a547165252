// Runs a command inside the lab: `npm run lab -- bash`. Starts the lab, or joins the running one.
//
// The lab has its own network, mount and process namespaces. When its first process ends, for any
// reason, the kernel takes every daemon, container, link and mount with it. Only files and empty
// cgroups are left, and those are removed here, before a start as well as after a stop.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { mkdir, readdir, readFile, rm, rmdir, writeFile } from 'node:fs/promises'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { cgroup, repositoryRoot, stateDir, tool } from './layout.ts'
import { labObstacle, setUpLab } from './setup/index.ts'
import { foreground, until } from './shell.ts'

const command = process.argv.length > 2 ? process.argv.slice(2) : ['bash']
const pidFile = join(stateDir, 'unshare.pid')
const inside = [process.execPath, join(repositoryRoot, 'lab/inside.ts')]

/** An abstract socket is a lock that the kernel frees however its holder ends. */
function takeLock(): Promise<boolean> {
  return new Promise((resolve) => {
    const lock = createServer().on('error', () => resolve(false))
    lock.listen(`\0${cgroup}`, () => resolve(true)).unref()
  })
}

async function firstProcess(): Promise<string> {
  const pid = await readFile(pidFile, 'utf8')
  return (await readFile(`/proc/${pid}/task/${pid}/children`, 'utf8')).trim()
}

async function joinLab(): Promise<number> {
  if (!existsSync(join(stateDir, 'ready'))) {
    console.error('Another lab is starting, or runs from another checkout. Try again after it.')
    return 1
  }
  const namespaces = ['--target', await firstProcess(), '--net', '--mount', '--pid']
  const here = ['env', '--chdir', process.cwd()]
  return foreground(['nsenter', ...namespaces, ...here, ...inside, ...command])
}

async function startLab(): Promise<number> {
  await setUpLab()
  await removeLeftovers()
  await mkdir(stateDir)
  const namespaces = ['--net', '--mount', '--pid', '--mount-proc', '--fork', '--kill-child']
  const init = [tool('bookworm/usr/bin/tini-static'), '--']
  const lab = spawn(
    'setpriv',
    ['--pdeathsig', 'KILL', 'unshare', ...namespaces, ...init, ...inside, ...command],
    { stdio: 'inherit' },
  )
  const exit = once(lab, 'exit') as Promise<[number | null]>
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(signal, () => lab.kill('SIGKILL'))
  }
  await writeFile(pidFile, String(lab.pid))
  const [code] = await exit
  await removeLeftovers()
  return code ?? 130
}

async function removeLeftovers(): Promise<void> {
  // A cgroup cannot go until the kernel has finished off its processes.
  await until('the last lab to be gone', async () => {
    const hierarchies = ['', ...(await readdir('/sys/fs/cgroup'))]
    for (const name of hierarchies) await removeCgroup(join('/sys/fs/cgroup', name, cgroup))
    await rm(stateDir, { recursive: true, force: true })
    return true
  })
}

async function removeCgroup(folder: string): Promise<void> {
  if (!existsSync(folder)) return
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    if (entry.isDirectory()) await removeCgroup(join(folder, entry.name))
  }
  await rmdir(folder)
}

const obstacle = await labObstacle()
if (obstacle) {
  console.error(`Cannot run here: ${obstacle}.`)
  process.exitCode = 1
} else {
  process.exitCode = (await takeLock()) ? await startLab() : await joinLab()
}
