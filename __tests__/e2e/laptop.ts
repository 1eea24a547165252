import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { tempFolder, writeFiles } from '../support/files.ts'

/** A person's home with these files, and the words that run a program as theirs. */
export function laptop(files) {
  const home = tempFolder()
  writeFiles(home, files)
  // ssh finds the home in /etc/passwd, whatever HOME says.
  const passwd = join(tempFolder(), 'passwd')
  const users = readFileSync('/etc/passwd', 'utf8')
  writeFileSync(passwd, users.replace(/^(root:(?:[^:]*:){4})[^:]*/m, `$1${home}`))
  const script = 'mount --bind "$0" /etc/passwd && exec "$@"'
  return { home, asPerson: ['env', `HOME=${home}`, 'unshare', '-m', 'sh', '-c', script, passwd] }
}
