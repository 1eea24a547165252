import { cp, mkdir, readdir, readFile, symlink, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { repositoryRoot, tool } from '../layout.ts'
import { sh } from '../shell.ts'
import { addBusybox, addLibrariesOf } from './base-image.ts'
import { step } from './step.ts'

const python = tool('python/bin/python')
const unneeded =
  /\/(test|idlelib|tkinter|ensurepip|site-packages|config-3[^/]*|_tkinter[^/]*|[^/]*\.opt-\d\.pyc)$/

/** The file system of a stand-in for the public Python image, with dvc installed in it. */
export async function makeDvcImageFiles(): Promise<void> {
  const requirements = await readFile(join(repositoryRoot, 'lab/requirements.txt'), 'utf8')
  await step('dvc-image', requirements, async (root) => {
    for (const folder of ['bin', 'etc', 'tmp', 'usr/bin'])
      await mkdir(join(root, folder), { recursive: true })
    await writeFile(join(root, 'etc/passwd'), 'root:x:0:0::/root:/bin/sh\n')
    await addBusybox(root)
    await addPython(root)
    const wheels = ['--no-index', '--find-links', tool('wheels'), '--link-mode=copy']
    await sh([
      python,
      '-m',
      'uv',
      'pip',
      'install',
      ...wheels,
      '--target',
      join(root, 'dvc'),
      'dvc[s3]',
    ])
    const launcher = '#!/bin/sh\nPYTHONPATH=/dvc exec python -m dvc "$@"\n'
    await writeFile(join(root, 'bin/dvc'), launcher, { mode: 0o755 })
  })
}

/** The machine's own, at the paths that it was built for. */
async function addPython(root: string): Promise<void> {
  const where =
    'import os, sys; print(os.path.realpath(sys.executable)); print(os.path.dirname(os.__file__))'
  const [program = '', library = ''] = (await sh([python, '-c', where])).split('\n')
  await cp(program, join(root, program))
  await cp(library, join(root, library), {
    recursive: true,
    filter: (path) => !unneeded.test(path),
  })
  await symlink(program, join(root, 'bin/python'))

  const modules = await readdir(join(root, library, 'lib-dynload'))
  // Wheels take libgcc and libstdc++ for granted, and Node is linked against both.
  await addLibrariesOf(
    [program, process.execPath, ...modules.map((name) => join(library, 'lib-dynload', name))],
    root,
  )
}
