// The engine's integers have 64 bits. A ulimit of 9223372036854775807 would come back from
// `JSON.parse` rounded up, out of range, and the engine would refuse the whole spec.

const stringOrNumber = /"[^"\\]*(?:\\.[^"\\]*)*"|[-\d][\d.eE+-]*/g

/** An integer that a number cannot carry becomes an object, which only `formatJson` reads. */
export function parseJson(text: string): unknown {
  const wouldChange = (token: string) =>
    /^-?\d{16,}$/.test(token) && String(Number(token)) !== token
  return JSON.parse(
    text.replace(stringOrNumber, (token) => (wouldChange(token) ? `{"$int64":"${token}"}` : token)),
  )
}

export function formatJson(value: unknown): string {
  return JSON.stringify(value).replace(/\{"\$int64":"(-?\d{16,})"\}/g, '$1')
}
