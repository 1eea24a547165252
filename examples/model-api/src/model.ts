import { readFile } from 'node:fs/promises'
import { env, InferenceSession, Tensor } from 'onnxruntime-web'

export interface Prediction {
  readonly label: string
  readonly probabilities: number[]
}

export interface Model {
  readonly sizeBytes: number
  readonly featureCount: number
  predict(features: readonly number[]): Promise<Prediction>
}

// The model is tiny, so threads would only slow the start.
env.wasm.numThreads = 1

export async function loadModel(path: string): Promise<Model> {
  const bytes = await readFile(path)
  const session = await InferenceSession.create(bytes)
  const [input] = session.inputMetadata
  const featureCount = input?.isTensor ? input.shape[1] : undefined
  if (!input || typeof featureCount !== 'number') {
    throw new Error('its input is not a table with a fixed number of features')
  }
  return {
    sizeBytes: bytes.length,
    featureCount,
    async predict(features) {
      const row = new Tensor('float32', [...features], [1, featureCount])
      const { label, probabilities } = await session.run({ [input.name]: row })
      if (!label || !probabilities) throw new Error('The model gave no label or probabilities')
      return {
        label: String(label.data[0]),
        probabilities: Array.from(probabilities.data as Float32Array),
      }
    },
  }
}
