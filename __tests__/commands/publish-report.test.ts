// The comparison with a pull request's base, on real repositories.
import { expect, test } from '@jest/globals'
import { rmSync } from 'node:fs'
import { checkOut } from '../../lab/github/checkout.ts'
import { publishReport } from '../../src/commands/steps/publish-report.ts'
import { readSource } from '../../src/commands/steps/read-source.ts'
import { openCheckout } from '../../src/git/checkout.ts'
import { readSettings } from '../../src/settings/settings.ts'
import { pointer } from '../support/catalog.ts'
import { tempFolder } from '../support/files.ts'
import { Project } from '../support/project.ts'
import { testRuntime } from '../support/runtime.ts'

/** As for a shallow checkout of the branch itself. */
async function reportOn(origin, base, head) {
  const workspace = tempFolder()
  await checkOut(origin.folder, head, workspace, 'token')
  const runtime = testRuntime()
  const settings = readSettings('release', () => undefined, runtime.log)
  const job = { runtime, settings, host: { proposal: { base, head } }, results: {} }
  await publishReport(job, await readSource(job, await openCheckout(runtime, workspace)))
  return job.results.report
}

const withMetrics = (content) => ({
  'm.dvc': pointer('m'),
  'dvc.yaml': 'metrics: [eval]',
  'eval/scores.json': content,
})

test('a base without DVC', async () => {
  const origin = await Project.committed({ README: '' })
  const base = await origin.commit()
  const report = await reportOn(origin, base, await origin.write(withMetrics('{"a": 1}')).commit())
  expect(report).toContain('| `eval/scores.json` | `a` | – | 1 | – |')
  expect(report).not.toContain('Warnings')
})

test('a broken metrics file, and a base that cannot be fetched, are warnings', async () => {
  const origin = await Project.committed(withMetrics('{"a": 1}'))
  const base = await origin.commit()
  const head = await origin.write(withMetrics('{"a": ')).commit()
  expect(await reportOn(origin, base, head)).toMatch(/Warnings[^]*scores.json:1: .*not valid JSON/)
  expect(await reportOn(origin, 'f'.repeat(40), head)).toMatch(/Warnings[^]*fetch-depth/)
})

test('metrics that the DVC remote holds', async () => {
  const scores = (value) => [{ 'scores.json': `{"a": ${value}}` }, ['scores.json']]
  const origin = await Project.pushed(...scores(1))
  const base = await origin.write({ 'dvc.yaml': 'metrics: [scores.json]' }).commit()
  await origin.publish(...scores(3))
  const head = await origin.commit()
  expect(await reportOn(origin, base, head)).toContain('| `scores.json` | `a` | 1 | 3 | +2 |')

  rmSync(origin.remote, { recursive: true })
  expect(await reportOn(origin, base, head)).toContain('Metrics that DVC holds are left out')
})
