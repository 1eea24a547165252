import { styleText } from 'node:util'
import { describeProgress, progressAsLines, whileTicking } from '../runtime/log.ts'
import type { Log, Transfer } from '../runtime/log.ts'
import { Secrets } from '../runtime/secrets.ts'

export interface TerminalLog extends Log {
  error(text: string): void
}

interface Screen {
  readonly isTTY?: boolean
  readonly columns?: number
  write(text: string): unknown
}

const clearLine = '\r\x1b[K'
const barWidth = 24

/** Users' text may hold escape sequences, which a terminal would obey. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '')
}

export function createTerminalLog(screen: Screen, env: NodeJS.ProcessEnv): TerminalLog {
  const secrets = new Secrets()
  const redraws = screen.isTTY === true && env.TERM !== 'dumb' && !env.CI
  const paint = (style: Parameters<typeof styleText>[0], text: string) =>
    redraws && !env.NO_COLOR ? styleText(style, text) : text
  const write = (text: string, label = '') =>
    void screen.write(`${redraws ? clearLine : ''}${label}${printable(secrets.redact(text))}\n`)

  const progressBar: Log['progress'] = (transfer, work) => {
    const draw = () => screen.write(clearLine + bar(transfer).slice(0, (screen.columns || 80) - 1))
    return whileTicking(250, draw, work).finally(() => screen.write(clearLine))
  }

  return {
    debug(text) {
      if (env.DVC_SWARM_DEBUG) write(text, paint('dim', 'debug: '))
    },
    info: (text) => write(text),
    notice: (text) => write(text, paint('cyan', 'note: ')),
    warn: (text) => write(text, paint('yellow', 'warning: ')),
    error: (text) => write(text, paint('red', 'error: ')),
    group(title, work) {
      write('', paint('bold', `==> ${title}`))
      return work()
    },
    progress: redraws ? progressBar : progressAsLines(write),
    mask: (secret) => void secrets.add(secret),
    redact: (text) => secrets.redact(text),
  }
}

function bar(transfer: Transfer): string {
  const { label, totalBytes } = transfer
  const done = transfer.doneBytes()
  const filled = totalBytes && Math.round(barWidth * Math.min(1, done / totalBytes))
  const track = totalBytes ? ` [${'#'.repeat(filled ?? 0).padEnd(barWidth, '-')}]` : ''
  return `${label}${track} ${describeProgress(transfer, done)}`
}
