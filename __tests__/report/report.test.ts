import { expect, test } from '@jest/globals'
import { parseDocument } from '../../src/dvc/documents/document.ts'
import { diffMetrics, flattenMetrics } from '../../src/report/metrics.ts'
import { renderReport } from '../../src/report/report.ts'

const read = (file, text) =>
  new Map([[file, new Map(flattenMetrics(parseDocument(file, Buffer.from(text))))]])
const diff = (file, base, head) => diffMetrics(read(file, base), read(file, head))

const render = (metrics, more) =>
  renderReport({
    subject: 'api',
    result: 'skipped',
    commit: 'c'.repeat(40),
    dataHash: 'new',
    image: '',
    comparison: { base: 'b'.repeat(40), baseDataHash: 'old', metrics },
    warnings: [],
    ...more,
  })

test.each([
  ['m.json', '{"a": {"b": 0.52048}, "same": 1, "l": [1]}', '{"a": {"b": 0.55259}, "same": 1.0}'],
  ['m.yaml', 'a:\n  b: 0.52048\nn:', '\uFEFFa:\r\n  b: 0.55259'],
  ['m.toml', '[a]\nb = 0.52048', '[a]\nb = 0.55259'],
])('%s shows only what changed', (file, base, head) => {
  const rows = render(diff(file, base, head)).match(/^\| `.*/gm)
  expect(rows).toEqual([`| \`${file}\` | \`a.b\` | 0.52048 | 0.55259 | +0.03211 |`])
})

test('added, removed, tiny, huge and undefined values', () => {
  const base = '{"gone": 1, "tiny": 1e-6, "nan": NaN, "big": 9007199254740993, "text": "a"}'
  const head = '{"new": 2, "tiny": 3e-6, "nan": NaN, "big": 9007199254740994, "text": "b"}'
  expect(render(diff('m.json', base, head)).match(/(?<=^\| `m.json` \| ).*(?= \|)/gm)).toEqual([
    '`new` | – | 2 | –',
    '`tiny` | 0.000001 | 0.000003 | +0.000002',
    '`nan` | NaN | NaN | NaN',
    '`big` | 9007199254740993 | 9007199254740994 | +1',
    '`text` | `a` | `b` | –',
    '`gone` | 1 | – | –',
  ])
})

test('a name in a code page is not guessed at', () => {
  expect(() => read('m.json', Buffer.from('{"é": 1}', 'latin1'))).toThrow(/m.json:1: .*UTF-8/)
})

test('names and errors stay text', () => {
  const name = 'a|b\n` @team <img>'
  const report = render([{ file: 'm', name }], { result: 'failed', error: '```\n@team' })
  expect(report).toContain('| `` a\\|b ` @team <img> `` |')
  expect(report).toContain('````text\n```\n@team\n````')
})

test('ten thousand metrics fit in a comment, which says how many did not', () => {
  const metrics = Array.from({ length: 10_000 }, (_, n) => ({ file: 'm', name: `m${n}`, new: n }))
  const long = 'x'.repeat(100_000)
  const report = render(metrics, { error: long, warnings: [long] })
  expect(report.length).toBeLessThan(65_000)
  expect(report).toContain(`${10_000 - report.match(/^\| `m`/gm).length} more metrics did not fit`)
})

test.each([
  [{}, '✅ `api` builds, with new data'],
  [{ dataHash: 'old' }, '✅ `api` builds, with the same data'],
  [{ result: 'rolled-back' }, '↩️ `api` failed and was rolled back'],
  [{ result: 'failed', commit: undefined, dataHash: undefined }, '❌ `api` failed'],
])('opens with its verdict', (more, verdict) => {
  expect(render([], more).split('\n')[0]).toBe(`### ${verdict}`)
})
