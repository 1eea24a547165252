// Reading pointers and verifying data, beside dvc doing the same, in one run.
import { createHash, randomFillSync } from 'node:crypto'
import { appendFileSync, cpSync, mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { toolEnvironment } from '../environment.ts'
import { exampleDir, repositoryRoot } from '../layout.ts'
import { installPython } from '../setup/python.ts'
import { sh } from '../shell.ts'
import { hardware, peakMemory, product, timed } from './measure.ts'

const home = join(repositoryRoot, '.lab/benchmark')
const siteCache = join(home, 'site-cache')
const mebibyte = 1024 * 1024
const remove = (...path: string[]) => rmSync(join(...path), { recursive: true, force: true })

/** dvc remembers the hashes of files it has seen. A fresh CI runner has no such memory. */
const cold = () => remove(siteCache)

async function project(name: string, fill: (cwd: string) => unknown): Promise<string> {
  const cwd = join(home, name)
  mkdirSync(cwd, { recursive: true })
  await sh(['git', 'init'], { cwd })
  await sh(['dvc', 'init'], { cwd })
  await sh(['dvc', 'remote', 'add', '--default', 'store', `${cwd}-remote`], { cwd })
  await fill(cwd)
  await sh(['git', 'add', '--all'], { cwd })
  await sh(['git', 'commit', '--message', name], { cwd })
  return cwd
}

function write(file: string, content: string): void {
  mkdirSync(dirname(file), { recursive: true })
  writeFileSync(file, content)
}

function report(task: string, ours: number, theirs: number, command: string): void {
  const times = `${ours.toFixed(2)} s | ${theirs.toFixed(2)} s (\`${command}\`)`
  console.log(`| ${task} | ${times} | ${(theirs / ours).toFixed(1)} |`)
}

async function example(): Promise<void> {
  const cwd = await project('example', (folder) =>
    cpSync(exampleDir, folder, { recursive: true, filter: (p) => !p.endsWith('node_modules') }),
  )
  await lineage('the example', cwd)
}

async function pointers(count: number): Promise<void> {
  const cwd = await project(`pointers-${count}`, (folder) => {
    for (let index = 0; index < count; index++) {
      const md5 = createHash('md5').update(String(index)).digest('hex')
      const pointer = `outs:\n- md5: ${md5}\n  size: 1\n  hash: md5\n  path: f${index}\n`
      write(join(folder, `d${index % 50}/f${index}.dvc`), pointer)
    }
  })
  await lineage(`${count.toLocaleString('en')} pointer files`, cwd)
}

async function lineage(task: string, cwd: string): Promise<void> {
  const ours = await timed([...product, 'lineage', '--json'], { cwd })
  const theirs = await timed(['dvc', 'ls', '-R', '--dvc-only', '.'], { cwd }, cold)
  report(`\`lineage\`, ${task}`, ours, theirs, 'dvc ls')
}

async function verify(task: string, cwd: string): Promise<void> {
  const ours = await timed([...product, 'pull'], { cwd })
  report(`Verify ${task}`, ours, await timed(['dvc', 'status'], { cwd }, cold), 'dvc status')
}

async function smallFiles(count: number): Promise<void> {
  const cwd = await project(`files-${count}`, async (folder) => {
    for (let index = 0; index < count; index++) {
      write(join(folder, `data/${index % 100}/${index}`), String(index).padEnd(1024))
    }
    await sh(['dvc', 'add', 'data'], { cwd: folder })
  })
  await verify(`${count.toLocaleString('en')} files of 1 KiB`, cwd)
}

/** Gives the product's peak memory while it downloads, verifies and places the file. */
async function largeFile(mebibytes: number): Promise<number> {
  const cwd = await project(`large-${mebibytes}`, async (folder) => {
    const chunk = Buffer.alloc(mebibyte)
    for (let index = 0; index < mebibytes; index++) {
      appendFileSync(join(folder, 'model'), randomFillSync(chunk))
    }
    await sh(['dvc', 'add', 'model'], { cwd: folder })
    await sh(['dvc', 'push'], { cwd: folder })
  })
  await verify(`one file of ${mebibytes.toLocaleString('en')} MiB`, cwd)
  for (const path of ['model', '.dvc/cache']) remove(cwd, path)
  const peak = await peakMemory(['pull'], cwd)
  for (const folder of [cwd, `${cwd}-remote`]) remove(folder)
  return peak
}

await installPython()
Object.assign(process.env, toolEnvironment(), { DVC_SITE_CACHE_DIR: siteCache })
remove(home)
try {
  console.log(hardware)
  console.log('\n| Task | Ours | dvc | Times faster |\n| - | -: | -: | -: |')
  await example()
  for (const count of [100, 1000]) await pointers(count)
  for (const count of [10_000, 100_000]) await smallFiles(count)
  const peaks = [await largeFile(410), await largeFile(4096)].map((peak) => peak.toFixed(0))
  console.log(`\nPeak memory of \`pull\`, for those two files: ${peaks.join(' MB and ')} MB`)
} finally {
  remove(home)
}
