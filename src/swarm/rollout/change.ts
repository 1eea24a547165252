// What a run wants of one service, and how that is written and taken back.
import { createHash } from 'node:crypto'
import { isDeepStrictEqual } from 'node:util'
import { containerOf, type ServiceSpec } from '../model.ts'
import { carries, payloadOf, withPayload, type Payload } from '../payload.ts'

export interface Change {
  readonly name: string
  readonly payload: Payload
  /** A stack file says all of a service. Without one, only the payload changes. */
  readonly spec?: ServiceSpec
}

/** Tells that a key was taken out of the stack file, which comparing values cannot. */
const specLabel = 'dvc-swarm-deploy.stack-spec'

export function applied({ payload, spec }: Change, current: ServiceSpec): ServiceSpec {
  if (!spec) return withPayload(current, payload)
  const digest = createHash('sha256').update(JSON.stringify(spec)).digest('hex').slice(0, 32)
  return {
    ...spec,
    Labels: { ...spec.Labels, [specLabel]: digest },
    // A counter of forced restarts. Setting it back would be one more.
    TaskTemplate: { ...spec.TaskTemplate, ForceUpdate: current.TaskTemplate.ForceUpdate ?? 0 },
  }
}

export function isMet(change: Change, current: ServiceSpec): boolean {
  if (!change.spec) return carries(current, change.payload)
  // The update settings may have been tightened since.
  return isPartOf({ ...applied(change, current), UpdateConfig: undefined }, current)
}

/** The engine adds defaults to a spec, and drops what is empty. */
function isPartOf(wanted: unknown, actual: unknown): boolean {
  if (wanted === undefined || wanted === null) return true
  if (typeof wanted !== 'object') return actual === undefined ? !wanted : wanted === actual
  const found = (actual ?? {}) as Record<string, unknown>
  if (Array.isArray(wanted) && wanted.length !== Object.keys(found).length) return false
  return Object.entries(wanted).every(([key, value]) => isPartOf(value, found[key]))
}

/** `baseline` again. Outside a stack, whatever else was changed in the meantime stays. */
export function reverted(change: Change, current: ServiceSpec, baseline: ServiceSpec): ServiceSpec {
  if (change.spec) return baseline
  const withFiles = Boolean(change.payload.files)
  const payload = payloadOf(containerOf({ Spec: baseline }), { withFiles })
  return { ...withPayload(current, payload), UpdateConfig: baseline.UpdateConfig }
}

/** Swarm replaces every task for this, though a task's own spec does not show it. */
export function changesPorts(from: ServiceSpec, to: ServiceSpec): boolean {
  return !isDeepStrictEqual(from.EndpointSpec?.Ports, to.EndpointSpec?.Ports)
}
