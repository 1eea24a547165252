import { createHash, type Hash } from 'node:crypto'

/** DVC 3 hashes the bytes. Earlier versions first turned CRLF into LF in what looked like text. */
export type Algorithm = 'md5' | 'md5-dos2unix'

/** DVC reads this much at a time. A CRLF that is split between two chunks stays as it is. */
export const chunkBytes = 1024 * 1024

/** The hashes that a file may go by. A long legacy file can have two: DVC 2's, then DVC 3's. */
export type Hashes = readonly [string, ...string[]]

export interface Hasher {
  /** Every chunk but the last must be `chunkBytes` long. */
  update(chunk: Buffer): void
  finish(): Hashes
}

export function md5(content: string | Buffer): string {
  return createHash('md5').update(content).digest('hex')
}

export function createHasher(algorithm: Algorithm): Hasher {
  if (algorithm === 'md5-dos2unix') return createLegacyHasher()
  const hash = createHash('md5')
  return { update: (chunk) => void hash.update(chunk), finish: () => [hash.digest('hex')] }
}

/**
 * DVC 2 asks once, at the start of a file, whether it is text. DVC 3 asks for each chunk. Either may
 * have written a legacy pointer, so a second hash branches off where they first disagree.
 */
function createLegacyHasher(): Hasher {
  const askedOnce = createHash('md5')
  let askedEachTime: Hash | undefined
  let fileIsText: boolean | undefined
  return {
    update(chunk) {
      const chunkIsText = looksLikeText(chunk)
      fileIsText ??= chunkIsText
      const unix = fileIsText || chunkIsText ? withoutCarriageReturns(chunk) : chunk
      if (chunkIsText !== fileIsText && unix !== chunk) askedEachTime ??= askedOnce.copy()
      askedOnce.update(fileIsText ? unix : chunk)
      askedEachTime?.update(chunkIsText ? unix : chunk)
    },
    finish: () => [
      askedOnce.digest('hex'),
      ...(askedEachTime ? [askedEachTime.digest('hex')] : []),
    ],
  }
}

function looksLikeText(chunk: Buffer): boolean {
  const start = chunk.subarray(0, 512)
  if (start.includes(0)) return false
  const isText = (byte: number) => (byte >= 32 && byte < 127) || [8, 9, 10, 12, 13].includes(byte)
  const odd = start.filter((byte) => !isText(byte)).length
  return odd === 0 || odd / start.length <= 0.3
}

function withoutCarriageReturns(chunk: Buffer): Buffer {
  if (!chunk.includes('\r\n')) return chunk
  return Buffer.from(chunk.toString('latin1').replaceAll('\r\n', '\n'), 'latin1')
}
