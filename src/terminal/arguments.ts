import { Command, Option } from 'commander'
import { readFileSync } from 'node:fs'
import { commands } from '../commands/index.ts'
import { messageOf, UsageError } from '../runtime/errors.ts'
import { decodeText } from '../runtime/text.ts'
import { allSettings, type NamedSetting } from '../settings/settings.ts'
import { commandNames, type CommandName } from '../settings/setting.ts'

export interface Invocation {
  readonly command: CommandName
  readonly json: boolean
  readonly valueOf: (setting: NamedSetting) => string | undefined
}

type Flags = Record<string, string | undefined>

export function variableName({ name }: NamedSetting): string {
  return `DVC_SWARM_${name.toUpperCase().replaceAll('-', '_')}`
}

/** Throws commander's own error after it has printed the help, or what is wrong. */
export function parseArguments(args: readonly string[], env: NodeJS.ProcessEnv): Invocation {
  const program = new Command('dvc-swarm-deploy')
    .description('Release Git code and DVC data to Docker Swarm as one traceable pair.')
    .exitOverride()
  const chosen: Invocation[] = []

  for (const command of commandNames) {
    const parser = program.command(command).description(commands[command].summary)
    const own = allSettings.filter((each) => each.commands.includes(command) && !each.actionOnly)
    for (const option of own.flatMap(optionsFor)) parser.addOption(option)
    parser
      .option('--json', 'Print the results as one JSON object.')
      .addHelpText('after', '\nEach setting can also be given as DVC_SWARM_<NAME>.')
      .action((flags: Flags) => {
        const valueOf = (setting: NamedSetting) =>
          fromFlags(setting, flags) ?? env[variableName(setting)]
        chosen.push({ command, json: 'json' in flags, valueOf })
      })
  }
  program.parse(args, { from: 'user' })
  return chosen[0] ?? program.help({ error: true })
}

function optionsFor(setting: NamedSetting): Option[] {
  const { name, secret, list } = setting
  const description =
    setting.description.replaceAll('`', '') +
    (setting.default ? ` Default: ${setting.default}` : '')
  if (secret) {
    return [
      new Option(`--${name}-file <path>`, `${description} Or set ${variableName(setting)}.`),
      // Known, so that it can be refused without commander repeating its value.
      new Option(`--${name} <value>`).hideHelp(),
    ]
  }
  const option = new Option(`--${name} <value>`, description + (list ? ' Can be repeated.' : ''))
  const append = (value: string, earlier?: string) => (earlier ? `${earlier}\n${value}` : value)
  return [list ? option.argParser(append) : option]
}

function fromFlags(setting: NamedSetting, flags: Flags): string | undefined {
  const { key, name, secret } = setting
  if (!secret) return flags[key]
  if (flags[key] !== undefined) {
    throw new UsageError(
      `--${name} would show a secret to every user of this machine. ` +
        `Use --${name}-file, or set ${variableName(setting)}.`,
    )
  }
  const file = flags[`${key}File`]
  try {
    return file && decodeText(readFileSync(file))
  } catch (error) {
    // Only the code, since the secret itself may have been given in place of a path.
    const [code] = messageOf(error).split(/[:,]/)
    throw new UsageError(`--${name}-file cannot be read (${code ?? ''}). Give the path of a file.`)
  }
}
