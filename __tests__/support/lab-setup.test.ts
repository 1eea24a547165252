import { expect, test } from '@jest/globals'
import { installMachinePackages } from '../../lab/setup/debian.ts'
import { labObstacle, portableSetup } from '../../lab/setup/index.ts'
import { downloadOpenApi } from '../../lab/setup/openapi.ts'
import { installPython } from '../../lab/setup/python.ts'
import { installWorkflowTools } from '../../lab/setup/workflow-tools.ts'

const debian = (version) => `NAME="Debian GNU/Linux"\nVERSION_ID="${version}"\nID=debian\n`
const machine = { platform: 'linux', isRoot: true, hasApt: true, osRelease: debian(12) }

test.each([debian(11), debian(13), 'VERSION_ID="12"\nID=ubuntu\nID_LIKE=debian\n', ''])(
  'the lab is not started on %j',
  async (osRelease) => {
    expect(await labObstacle({ ...machine, osRelease })).toContain('Debian 12')
  },
)

test('Debian 12 is no obstacle', async () => {
  expect((await labObstacle(machine)) ?? '').not.toContain('Debian')
})

test('the portable tests get packages before Python, where apt can be used', () => {
  const downloads = [installPython, downloadOpenApi, installWorkflowTools]
  expect(portableSetup(machine)).toEqual([installMachinePackages, ...downloads])
  expect(portableSetup({ ...machine, isRoot: false })).toEqual(downloads)
  expect(portableSetup({ ...machine, hasApt: false })).toEqual(downloads)
})
