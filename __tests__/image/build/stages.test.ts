import { expect, test } from '@jest/globals'
import { countSteps, layersBefore } from '../../../src/image/build/stages.ts'

const stages =
  'FROM node AS deps\nRUN a\nFROM node AS Build\nRUN b\nRUN c\nfrom deps\nENV A=1\ncopy . .'

test.each([
  ['FROM node', undefined, 0],
  [stages, undefined, 2],
  [stages, 'build', 2],
  [stages, 'deps', 1],
  ['FROM --platform=$BUILDPLATFORM node\nRUN a \\\n# RUN b\n  COPY c\nWORKDIR /d \\', undefined, 2],
  ['FROM python\nRUN python <<"EOF"\nfrom os import path\nrun()\nEOF\nCOPY . .', undefined, 2],
  ['ARG BASE=node\nFROM ${BASE}\nRUN a', undefined, 1],
  ['ARG KIND=cpu\nFROM cuda AS base-gpu\nRUN a\nFROM base-$KIND\nRUN b', undefined, 2],
  ['FROM a AS base-amd64\nRUN a\nFROM base-$TARGETARCH\nRUN b', undefined, undefined],
])('%j, up to the stage %s, has %s steps', (text, target, steps) => {
  expect(countSteps(text, target, { KIND: 'gpu' })).toBe(steps)
})

const history = [
  { created_by: '/bin/sh -c #(nop) ADD file:1 in /' },
  { created_by: 'RUN /bin/sh -c install # buildkit' },
  { created_by: 'WORKDIR /', empty_layer: true },
  { created_by: 'COPY . . # buildkit' },
  { created_by: 'ENV A=1', empty_layer: true },
]

test.each([
  [0, 3],
  [2, 2],
  [3, 1],
  [9, 0],
  [undefined, 0],
])('before the last %s steps there were %i layers', (steps, layers) => {
  expect(layersBefore(steps, history)).toBe(layers)
})
