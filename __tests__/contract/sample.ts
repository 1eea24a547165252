import { readOwn } from '../support/repository.ts'

export const sample = (name) => JSON.parse(readOwn(`__tests__/contract/v1/${name}.json`))
