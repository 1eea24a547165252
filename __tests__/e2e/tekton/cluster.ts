// Runs a PipelineRun or a TaskRun as Tekton would, with each step a process in place of a container.
import { chmodSync, chownSync, existsSync, mkdirSync, mkdtempSync } from 'node:fs'
import { readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { inLab } from '../../../lab/layout.ts'
import { writeFiles } from '../../support/files.ts'
import { bindParams, byName, prefixed, specOf, substitute } from '../../tekton/resources.ts'
import { runContainer } from './containers.ts'

export class Cluster {
  #claims = {}

  /** `secrets` has the keys of each Secret, and `env` what the cluster gives every pod. */
  constructor(secrets, env) {
    Object.assign(this, { secrets, env, folder: mkdtempSync(inLab('tekton-')) })
    chmodSync(this.folder, 0o755)
  }

  async run({ kind, spec }) {
    const fsGroup = (spec.taskRunTemplate ?? spec).podTemplate?.securityContext?.fsGroup
    const mounts = (spec.workspaces ?? []).map((each) => [each.name, this.#mount(each, fsGroup)])
    const run = { fsGroup, workspaces: Object.fromEntries(mounts), log: '', steps: [] }
    const task = () => spec.taskSpec ?? specOf('Task', spec.taskRef.name)
    const ending = await (kind === 'PipelineRun'
      ? this.#pipeline(specOf('Pipeline', spec.pipelineRef.name), spec.params, run)
      : this.#task(task(), spec.params, run.workspaces, run))
    return { ...run, ...ending }
  }

  async #pipeline(pipeline, params, run) {
    const variables = prefixed('params.', bindParams(pipeline.params, params))
    for (const call of pipeline.tasks) {
      const paths = call.workspaces.map(({ name, workspace }) => [name, run.workspaces[workspace]])
      const [task, given] = [specOf('Task', call.taskRef.name), substitute(call.params, variables)]
      const { status, results } = await this.#task(task, given, Object.fromEntries(paths), run)
      if (status !== 0) return { status, results }
      Object.assign(variables, prefixed(`tasks.${call.name}.results.`, results))
    }
    return { status: 0, results: byName(substitute(pipeline.results, variables)) }
  }

  async #task(task, params, paths, run) {
    const workspaces = (task.workspaces ?? []).map(({ name }) => [name, paths[name] ?? ''])
    const own = this.#resultsOf(task, task.steps.length)
    const variables = {
      'context.taskRun.name': 'a-task-run',
      ...prefixed('params.', bindParams(task.params ?? [], params)),
      ...prefixed('workspaces.', Object.fromEntries(workspaces), '.path'),
      ...prefixed('results.', own.files, '.path'),
    }
    for (const { name, ref, params: passed, when = [], ...inline } of task.steps) {
      if (!substitute(when, variables).every(({ input, values }) => values.includes(input)))
        continue
      const step = ref ? specOf('StepAction', ref.name) : inline
      const its = this.#resultsOf(step, task.steps.length)
      const container = substitute(step, {
        ...variables,
        ...(ref && prefixed('params.', bindParams(step.params, substitute(passed, variables)))),
        ...prefixed('step.results.', its.files, '.path'),
      })
      const env = { ...this.env, ...byName(container.env) }
      const { status, log } = await runContainer(container, env, this.#emptyDir(), run.fsGroup)
      run.log += log
      run.steps.push(name)
      if (status !== 0) return { status, results: own.read() }
      Object.assign(variables, prefixed(`steps.${name}.results.`, its.read()))
    }
    const fetched = task.results?.filter(({ value }) => value) ?? []
    return { status: 0, results: { ...own.read(), ...byName(substitute(fetched, variables)) } }
  }

  #resultsOf({ results = [] }, steps) {
    const folder = this.#emptyDir()
    const files = Object.fromEntries(results.map(({ name }) => [name, join(folder, name)]))
    function read() {
      const written = results
        .filter(({ name }) => existsSync(files[name]))
        .map(({ name, type }) => ({ name, type, text: readFileSync(files[name], 'utf8') }))
      // The termination messages of a pod, with its two init containers, share 12 KiB.
      const message = written.map(({ name, text }) => ({ key: name, value: text, type: 1 }))
      if (JSON.stringify(message).length + 100 > Math.min(4096, 12_288 / (steps + 2)))
        throw new Error('The results do not fit the termination message')
      return Object.fromEntries(
        written.map(({ name, type, text }) => [name, type ? JSON.parse(text) : text]),
      )
    }
    return { files, read }
  }

  #emptyDir(mode = 0o777) {
    const folder = mkdtempSync(join(this.folder, 'v'))
    chmodSync(folder, mode)
    return folder
  }

  #mount({ secret, persistentVolumeClaim }, fsGroup) {
    const folder = this.#emptyDir(0o755)
    if (secret) {
      const keys = this.secrets[secret.secretName]
      for (const { key, path } of secret.items ?? Object.keys(keys).map((key) => ({ key }))) {
        writeFiles(join(folder, '..data'), { [path ?? key]: keys[key] })
        symlinkSync(join('..data', path ?? key), join(folder, path ?? key))
      }
      return folder
    }
    mkdirSync(join(folder, 'lost+found'), 0o700)
    if (fsGroup) {
      chownSync(folder, 0, fsGroup)
      chmodSync(folder, 0o2775)
    }
    return persistentVolumeClaim
      ? (this.#claims[persistentVolumeClaim.claimName] ??= folder)
      : folder
  }
}
