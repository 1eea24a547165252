import { createApp } from './app.ts'
import { loadModel } from './model.ts'

const modelPath = process.env.MODEL_PATH ?? '/app/data/model.onnx'
const port = Number(process.env.PORT ?? 3000)

// Exiting is what tells Swarm, and the release, that this pair of code and data does not work.
const model = await loadModel(modelPath).catch((error: unknown) => {
  console.error(`Cannot load the model ${modelPath}: ${String(error)}`)
  process.exit(1)
})

const server = createApp(model).listen(port, (error) => {
  if (error) throw error
  console.log(`Serving ${modelPath} on port ${port}`)
})

process.on('SIGTERM', () => server.close(() => process.exit()))
