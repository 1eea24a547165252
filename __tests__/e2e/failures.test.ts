import { afterAll, beforeAll, describe, expect, test } from '@jest/globals'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { deployKey, knownHosts, makeSshKey } from '../../lab/credentials.ts'
import { docker } from '../../lab/docker.ts'
import { baseImage, manager, swarmUrl } from '../../lab/layout.ts'
import { Scenario } from '../../lab/scenario.ts'
import { until } from '../../lab/shell.ts'
import { listFiles, tempFolder } from '../support/files.ts'
import { expectNoLeaks, secretsIn, tunnels } from './leaks.ts'

let scenario, team, service, good, otherKey

beforeAll(async () => {
  scenario = await Scenario.create('failures')
  ;({ team, service } = scenario)
  good = await team.push('First model')
  otherKey = join(tempFolder(), 'key')
  await makeSshKey(otherKey)
})
afterAll(() => scenario.close())

/** Pushes a change on top of the good commit. */
async function pushChange(change) {
  await team.git('reset', '--hard', good.sha)
  await change()
  return team.push('A change')
}

const image = () => service.inspect('.Spec.TaskTemplate.ContainerSpec.Image')
const whenUpdating = (act) => (text, action) => text.includes('is starting') && act(action)

describe('one clear error, and no change on the Swarm', () => {
  async function expectRefusal(event, inputs, status, message) {
    const before = await service.state()
    const run = await scenario.run(event, { inputs })
    expect(run.errors).toEqual([expect.stringMatching(message)])
    expect([run.status, run.outputs.result, run.warnings]).toEqual([status, 'failed', []])
    expect(await service.state()).toEqual(before)
    expectNoLeaks(scenario, run)
    return run
  }

  test('a wrong host key', async () => {
    const wrong = `${knownHosts().split(' ')[0]} ${readFileSync(`${otherKey}.pub`, 'utf8')}`
    const message = /^The host key of manager.lab port 2222 is not .*SHA256:.*ssh-keyscan -p 2222/
    await expectRefusal(good, { 'ssh-known-hosts': wrong }, 1, message)
  })

  test('a host key for another host', () => {
    const other = knownHosts().replace(/^\S+/, 'other.lab')
    return expectRefusal(good, { 'ssh-known-hosts': other }, 1, /has no host key for manager.lab/)
  })

  test('a key that the manager does not know', () =>
    expectRefusal(good, { 'ssh-key': readFileSync(otherKey, 'utf8') }, 1, /authorized_keys/))

  test('no Docker socket at the other end', () =>
    expectRefusal(good, { host: `${swarmUrl}/no/docker.sock` }, 1, /"docker" group/))

  test('a service that does not exist', () =>
    expectRefusal(good, { service: 'failure' }, 2, /no service "failure"[^]*\n {2}failures/))

  test('a wrong registry password', () =>
    expectRefusal(good, { 'registry-password': 'wrong-password' }, 1, /registry-password/))

  test('no host, before any work', async () => {
    const { log } = await expectRefusal(good, { host: '' }, 2, /^host is not set/)
    expect(log).not.toContain('Pull the data')
  })

  test('an object that the remote lacks', async () => {
    const hash = await team.modelHash()
    const unpushed = 'f'.repeat(32)
    const event = await pushChange(() => team.edit('dvc.lock', (l) => l.replace(hash, unpushed)))
    const message =
      /missing from the DVC remote "store":\n {2}data\/model.onnx [^]*dvc push dvc.yaml:train/
    const { outputs, log } = await expectRefusal(event, {}, 1, message)
    expect(log).not.toContain('Trying again')
    expect(outputs).toMatchObject({ commit: event.sha, 'data-hash': unpushed })
  })

  test('a broken pointer file', async () => {
    const conflict = (lock) => lock.replace('  train:\n', '<<<<<<< HEAD\n  train:\n')
    const event = await pushChange(() => team.edit('dvc.lock', conflict))
    const { log } = await expectRefusal(event, {}, 2, /^dvc.lock:15: .*merge conflict/)
    expect(log).toContain('::error file=dvc.lock,line=15::')
  })

  test('a build that fails, whose output cannot command the runner', async () => {
    const step = `RUN printf '##[%s]forged\\n' error && exit 3\n`
    const event = await pushChange(() => team.edit('Dockerfile', (text) => text + step))
    const { log } = await expectRefusal(event, {}, 1, /^The build of [^]*exit code: 3/)
    expect(log).toContain('##[error]forged')
    const obeyed = log.replace(/^::stop-commands::(.+)\n[^]*?^::\1::$|^::error::.*/gm, '')
    expect(obeyed).not.toContain('##[error]')
  })
})

describe('a rollout that does not finish', () => {
  test('is undone when the run is cancelled', async () => {
    const onOutput = whenUpdating((action) => action.kill('SIGINT'))
    const run = await scenario.run(good, { onOutput })
    expect([run.status, run.outputs.result]).toEqual([1, 'failed'])
    expect(run.errors).toEqual([expect.stringMatching(/cancelled by SIGINT.*on its way back/)])
    expect(await image()).toBe(baseImage)
    expectNoLeaks(scenario, run)
    await until('the old release', async () => (await service.runningTasks()).length === 2)
  })

  test('is undone after the timeout, with the reason from the scheduler', async () => {
    // The old replicas keep their port, so no new one can start first.
    await docker(manager, ['service', 'update', '-d', '--update-order=start-first', service.name])
    const run = await scenario.run(good, { inputs: { timeout: '1s' } })
    await docker(manager, ['service', 'update', '-d', '--update-order=stop-first', service.name])
    expect([run.status, run.outputs.result]).toEqual([1, 'rolled-back'])
    expect(run.errors).toEqual([expect.stringMatching(/nothing changed for .*no suitable node/)])
    expect(await image()).toBe(baseImage)
  })

  test("counts as rolled back when Swarm's own rollback comes first", async () => {
    const setAction = (action) =>
      docker(manager, [
        'service',
        'update',
        '-d',
        `--update-failure-action=${action}`,
        service.name,
      ])
    await setAction('rollback')
    const run = await scenario.run(await pushChange(() => team.breakModel()))
    await setAction('pause')
    expect([run.status, run.outputs.result]).toEqual([1, 'rolled-back'])
    expect(await image()).toBe(baseImage)
    expect(await service.runningTasks()).toHaveLength(2)
  })

  test('leaves its tunnel and logins to the post step when the run is killed', async () => {
    const temp = join(scenario.runner, 'temp')
    const run = await scenario.run(good, {
      // A key as it is often pasted: with CRLF, and without its last newline.
      inputs: { 'ssh-key': deployKey().trim().replaceAll('\n', '\r\n') },
      onOutput: whenUpdating((action) => action.kill('SIGKILL')),
      async beforePost() {
        expect(tunnels(scenario)).toHaveLength(1)
        const left = listFiles(temp).map((file) => readFileSync(join(temp, file), 'utf8'))
        expect(secretsIn(left.join(), scenario)).not.toEqual([])
      },
    })
    expect(run.status).toBeNull()
    await until('the tunnel to end', () => tunnels(scenario).length === 0, 10)
    expectNoLeaks(scenario, run)
  })

  test('is left in place when rollback is off', async () => {
    const event = await pushChange(() => team.breakModel())
    const run = await scenario.run(event, { inputs: { rollback: 'False' } })
    expect([run.status, run.outputs.result]).toEqual([1, 'failed'])
    expect(run.errors).toEqual([expect.stringContaining('left in place (rollback is off)')])
    expect(await image()).toContain(run.outputs.digest)
  })
})
