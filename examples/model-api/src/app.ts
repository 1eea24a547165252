import express, { type ErrorRequestHandler, type Express } from 'express'
import type { Model } from './model.ts'

export function createApp(model: Model): Express {
  const app = express()

  app.get('/health', (_request, response) => {
    response.json({ status: 'ok' })
  })

  app.get('/info', (_request, response) => {
    response.json({
      gitCommit: process.env.GIT_COMMIT ?? null,
      dvcDataHash: process.env.DVC_DATA_HASH ?? null,
      modelSizeBytes: model.sizeBytes,
    })
  })

  app.post('/predict', express.json(), async (request, response) => {
    const features = (request.body as { features?: unknown } | undefined)?.features
    if (isRow(features, model.featureCount)) {
      response.json(await model.predict(features))
    } else {
      const error = `Send JSON with "features": an array of ${model.featureCount} numbers`
      response.status(400).json({ error })
    }
  })

  return app.use(answerUnreadableBody)
}

function isRow(value: unknown, length: number): value is number[] {
  // The model computes in float32, where a number like 1e300 is infinite.
  const fits = (item: unknown) => typeof item === 'number' && Number.isFinite(Math.fround(item))
  return Array.isArray(value) && value.length === length && value.every(fits)
}

const answerUnreadableBody: ErrorRequestHandler = (error: Error, _request, response, next) => {
  if ('status' in error && Number(error.status) < 500) {
    response.status(400).json({ error: `The body cannot be read: ${error.message}` })
  } else {
    next(error)
  }
}
