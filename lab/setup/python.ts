import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { repositoryRoot, tool } from '../layout.ts'
import { sh } from '../shell.ts'
import { step } from './step.ts'

const requirements = join(repositoryRoot, 'lab/requirements.txt')

/** The real dvc, the stand-ins for cloud stores, and what the example trains with. */
export async function installPython(): Promise<void> {
  await step('python', await readFile(requirements, 'utf8'), async (folder) => {
    await sh(['python3', '-m', 'venv', folder])
    const python = join(folder, 'bin/python')
    await sh([python, '-m', 'pip', 'install', 'uv'])
    await sh([python, '-m', 'uv', 'pip', 'install', '--compile-bytecode', '-r', requirements])
  })
}

/** The lab has no route to PyPI, so the product installs dvc there from these wheels. */
export async function downloadDvcWheels(): Promise<void> {
  await step('wheels', await readFile(requirements, 'utf8'), (folder) =>
    sh([tool('python/bin/pip'), 'wheel', '-w', folder, '-c', requirements, 'dvc[s3]']),
  )
}
