// The one table of settings. The action's inputs, the flags, the help and the docs come from it.
import { connectionSettings } from './groups/connection.ts'
import { dataSettings } from './groups/data.ts'
import { imageSettings } from './groups/image.ts'
import { reportSettings } from './groups/report.ts'
import { rolloutSettings } from './groups/rollout.ts'
import { commandNames, type Setting } from './setting.ts'
import { text } from './values.ts'

export const settingTable = {
  workingDirectory: {
    group: 'General',
    commands: commandNames,
    description: 'The folder that every other path is relative to.',
    parse: text,
    default: '.',
  },
  ...dataSettings,
  ...imageSettings,
  ...connectionSettings,
  ...rolloutSettings,
  ...reportSettings,
} as const satisfies Record<string, Setting>
