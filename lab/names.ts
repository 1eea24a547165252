import { mkdirSync } from 'node:fs'
import { inLab } from './layout.ts'

/** The first number from 1 that nothing in this lab has taken under `kind`, in any process. */
export function claimNumber(kind: string): number {
  for (let number = 1; ; number++) {
    if (mkdirSync(inLab('claims', kind, String(number)), { recursive: true })) return number
  }
}

/** The name itself the first time, so that a test can run again in a lab that stays open. */
export function claimName(name: string): string {
  const number = claimNumber(name)
  return number === 1 ? name : `${name}-${number}`
}
