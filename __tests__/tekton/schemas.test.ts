// Against Tekton's own schemas, from the folder in TEKTON_CRDS.
import { describe, expect, test } from '@jest/globals'
import { Ajv } from 'ajv'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { parse } from 'yaml'
import { documented } from './documented.ts'
import { ofKind, resources } from './resources.ts'

const folder = process.env.TEKTON_CRDS
const ajv = new Ajv({ strict: false, validateFormats: false, code: { optimize: false } })

/** Kubernetes drops or refuses a field that a schema does not name, unless the schema allows it. */
function closed(schema) {
  const { properties, items } = schema
  const fields = Object.entries(properties ?? {}).map(([name, each]) => [name, closed(each)])
  return {
    ...schema,
    ...(items && { items: closed(items) }),
    ...(properties && {
      properties: Object.fromEntries(fields),
      additionalProperties: schema['x-kubernetes-preserve-unknown-fields'] ?? false,
    }),
  }
}

function problemsOf(resource) {
  const key = `${resource.apiVersion}/${resource.kind}`
  if (!ajv.getSchema(key)) {
    const file = join(folder, `300-${resource.kind.toLowerCase()}.yaml`)
    const { group, versions } = parse(readFileSync(file, 'utf8')).spec
    const current = versions.find(({ storage }) => storage)
    expect(resource.apiVersion).toBe(`${group}/${current.name}`)
    ajv.addSchema(closed(current.schema.openAPIV3Schema), key)
  }
  return ajv.validate(key, resource) ? [] : ajv.errors
}

const templated = ofKind('TriggerTemplate').flatMap(({ spec }) => spec.resourcetemplates)
const ofTekton = [...resources, ...templated, ...documented]
  .filter(({ apiVersion }) => apiVersion.startsWith('tekton.dev/'))
  .map((each) => [each.kind, each.metadata.name ?? each.metadata.generateName, each])

const describeSchemas = folder ? describe : describe.skip

describeSchemas("Tekton's schemas, in TEKTON_CRDS", () => {
  test.each(ofTekton)('accept the %s %s', (_kind, _name, resource) => {
    expect(problemsOf(resource)).toEqual([])
  })

  test('refuse a field that is misspelt', () => {
    const task = structuredClone(ofKind('Task')[0])
    task.spec.steps[0].securityContext.runAsNonroot = true
    expect(problemsOf(task)).toMatchObject([{ params: { additionalProperty: 'runAsNonroot' } }])
  })
})
