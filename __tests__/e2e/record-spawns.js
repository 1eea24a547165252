// Loaded into the action before it starts. Looking in /proc would miss a program that ends at once.
import { ChildProcess } from 'node:child_process'
import { appendFileSync } from 'node:fs'

const { spawn } = ChildProcess.prototype
ChildProcess.prototype.spawn = function (options) {
  appendFileSync(process.env.SPAWN_RECORD, `${options.args.join(' ')}\n`)
  return spawn.call(this, options)
}
