import express, { Router, type Request, type RequestHandler } from 'express'

export interface CacheEntry {
  readonly key: string
  readonly version: string
  /** Uploaded pieces, by offset or by block id. */
  readonly pieces: Map<string, Buffer>
  /** Set once the upload is complete. */
  archive?: Buffer
}

export interface CacheState {
  readonly caches: CacheEntry[]
  readonly runtimeToken: string
  cacheFault: 'down' | 'silent' | 'full' | undefined
}

const twirp = '/twirp/github.actions.results.api.v1.CacheService'
const tooBig = 'Cache size is over the limit of this repository'

/** Both of the protocols that `@actions/cache` speaks, and the blob store behind them. */
export function cacheApi(state: CacheState): Router {
  const { caches } = state
  const raw = express.raw({ type: () => true, limit: '1gb' })
  const entryAt = (request: Request) => {
    const entry = caches[Number(request.params.id) - 1]
    if (!entry) throw new Error(`No cache entry at ${request.path}`)
    return entry
  }
  const blobUrl = (request: Request, entry: CacheEntry) =>
    `http://${request.host}/account/container/${caches.indexOf(entry) + 1}?sig=lab-signature`

  /** For each key in turn: the exact match, or else the newest entry that starts with it. */
  function find(keys: readonly string[], version: unknown): CacheEntry | undefined {
    const usable = caches.filter((entry) => entry.archive && entry.version === version)
    const match = (wanted: string) =>
      usable.find(({ key }) => key === wanted) ??
      usable.findLast(({ key }) => key.startsWith(wanted))
    return keys.map(match).find(Boolean)
  }

  function reserve(request: Request): CacheEntry | undefined {
    const { key, version } = request.body as { key: string; version: string }
    if (caches.some((entry) => entry.key === key && entry.version === version)) return undefined
    caches.push({ key, version, pieces: new Map() })
    return caches.at(-1)
  }

  const guard: RequestHandler = (request, response, next) => {
    if (state.cacheFault === 'silent') return
    if (state.cacheFault === 'down') response.status(503).json({ msg: 'unavailable' })
    else if (request.headers.authorization === `Bearer ${state.runtimeToken}`) next()
    else response.status(401).json({ msg: 'bad token' })
  }

  const v1 = Router().use(guard, express.json())
  v1.get('/cache', (request, response) => {
    const entry = find((request.query.keys as string).split(','), request.query.version)
    if (entry) response.json({ cacheKey: entry.key, archiveLocation: blobUrl(request, entry) })
    else response.status(204).end()
  })
  v1.post('/caches', (request, response) => {
    if (state.cacheFault === 'full') response.status(400).json({ message: tooBig })
    else if (reserve(request)) response.status(201).json({ cacheId: caches.length })
    else response.status(409).json({ message: 'Cache already exists' })
  })
  v1.patch('/caches/:id', raw, (request, response) => {
    const offset = /\d+/.exec(request.headers['content-range'] ?? '')?.[0] ?? '0'
    entryAt(request).pieces.set(offset, request.body as Buffer)
    response.status(204).end()
  })
  v1.post('/caches/:id', (request, response) => {
    const entry = entryAt(request)
    const inOrder = [...entry.pieces].sort(([a], [b]) => Number(a) - Number(b))
    entry.archive = Buffer.concat(inOrder.map(([, piece]) => piece))
    response.status(204).end()
  })

  const v2 = Router().use(guard, express.json())
  v2.post('/GetCacheEntryDownloadURL', (request, response) => {
    const body = request.body as { key: string; restore_keys?: string[]; version: string }
    const entry = find([body.key, ...(body.restore_keys ?? [])], body.version)
    const found = entry && { signed_download_url: blobUrl(request, entry), matched_key: entry.key }
    response.json({ ok: Boolean(entry), ...found })
  })
  v2.post('/CreateCacheEntry', (request, response) => {
    const entry = state.cacheFault === 'full' ? undefined : reserve(request)
    if (entry) response.json({ ok: true, signed_upload_url: blobUrl(request, entry) })
    else response.json({ ok: false, message: state.cacheFault ? tooBig : 'Cache already exists' })
  })
  v2.post('/FinalizeCacheEntryUpload', (request, response) => {
    const entry = caches.find(({ key }) => key === (request.body as { key: string }).key)
    if (entry) entry.archive = entry.pieces.get('whole')
    response.json({ ok: Boolean(entry?.archive), entry_id: String(caches.length) })
  })

  const blobs = Router()
  blobs.put('/:id', raw, (request, response) => {
    const { pieces } = entryAt(request)
    const body = request.body as Buffer
    if (request.query.comp === 'blocklist') {
      const ids = body.toString().match(/(?<=<Latest>)[^<]+/g) ?? []
      pieces.set('whole', Buffer.concat(ids.flatMap((id) => pieces.get(id) ?? [])))
    } else {
      pieces.set((request.query.blockid as string | undefined) ?? 'whole', body)
    }
    response.status(201).end()
  })
  blobs.get('/:id', (request, response) => {
    response.send(entryAt(request).archive)
  })

  return Router().use('/_apis/artifactcache', v1).use(twirp, v2).use('/account/container', blobs)
}
