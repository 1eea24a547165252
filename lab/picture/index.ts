// `npm run picture` makes the README's picture of the comment, from a real run in a real browser.
import { join } from 'node:path'
import { repositoryRoot } from '../layout.ts'
import { step } from '../setup/step.ts'
import { foreground, sh } from '../shell.ts'

const debian = ['chromium', 'fonts-noto-color-emoji', 'fonts-noto-core', 'fonts-liberation']
const npm = ['mermaid@11', 'github-markdown-css@5']

await step('browser', [debian, npm], async (folder) => {
  await sh(['apt-get', 'update'])
  await sh(['apt-get', 'install', '--yes', '--no-install-recommends', ...debian])
  await sh(['npm', 'install', '--ignore-scripts', '--prefix', folder, ...npm])
})
const node = (file: string) => [process.execPath, join(repositoryRoot, 'lab', file)]
process.exitCode = await foreground([...node('enter.ts'), ...node('picture/comment.ts')])
