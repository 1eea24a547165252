// `npm test`: sets up what the tests need and runs them. Arguments go to jest.
import { toolEnvironment } from '../lab/environment.ts'
import { labObstacle, setUpLab } from '../lab/setup/index.ts'
import { installPython } from '../lab/setup/python.ts'
import { foreground } from '../lab/shell.ts'

const args = process.argv.slice(2)
const jest = (project: string, ...options: string[]) => [
  ...[process.execPath, '--experimental-vm-modules', '--disable-warning=ExperimentalWarning'],
  ...['node_modules/jest/bin/jest.js', ...args, ...options, '--selectProjects', project],
  ...(args.length > 0 ? ['--passWithNoTests'] : []),
]

const obstacle = await labObstacle()
await (obstacle ? installPython() : setUpLab())

const env = { ...process.env, ...toolEnvironment() }
const statuses = [await foreground(jest('portable', '--maxWorkers=100%'), { env })]

if (obstacle) {
  console.error(`\nLeft out the end-to-end tests in __tests__/e2e: ${obstacle}.`)
  if (process.env.CI) statuses.push(1)
} else {
  statuses.push(await foreground([process.execPath, 'lab/enter.ts', ...jest('e2e', '--runInBand')]))
}
process.exitCode = Math.max(...statuses)
