export type Chunks = AsyncIterable<Buffer>

/** The same bytes, cut so that every chunk but the last has this size. */
export async function* inChunksOf(size: number, chunks: Chunks): AsyncGenerator<Buffer> {
  let held: Buffer[] = []
  let room = size
  for await (let chunk of chunks) {
    while (chunk.length >= room) {
      yield Buffer.concat([...held, chunk.subarray(0, room)])
      chunk = chunk.subarray(room)
      held = []
      room = size
    }
    held.push(chunk)
    room -= chunk.length
  }
  if (room < size) yield Buffer.concat(held)
}
