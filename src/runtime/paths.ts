// Paths inside a repository: relative to its root, joined by `/`, and `.` for the root itself.
import { posix } from 'node:path'

export function joinPath(...parts: string[]): string {
  return posix.join('.', ...parts).replace(/\/$/, '')
}

export function relativePath(from: string, to: string): string {
  return posix.relative(`/${from}`, `/${to}`) || '.'
}

export function leavesRoot(path: string): boolean {
  return path === '..' || path.startsWith('../')
}

/** Whether `path` is `folder` or lies below it. */
export function isWithin(folder: string, path: string): boolean {
  return folder === '.' ? !leavesRoot(path) : path === folder || path.startsWith(`${folder}/`)
}

/** The folders above a path, nearest first, ending with the root. */
export function ancestors(path: string): string[] {
  const parent = posix.dirname(path)
  return parent === path ? [] : [parent, ...ancestors(parent)]
}
