import { rm } from 'node:fs/promises'
import type { StopDaemon } from './boot/daemon.ts'
import { startEngine } from './boot/engines.ts'
import { unwireMachine, wireMachine } from './boot/network.ts'
import { inLab, type Machine } from './layout.ts'
import { claimNumber } from './names.ts'

/** A machine with an engine, for one test to use and to break without disturbing any other. */
export interface SpareMachine extends Machine {
  readonly powerOff: StopDaemon
  remove(): Promise<void>
}

export const containerdStore = (): object => ({
  features: { 'containerd-snapshotter': true },
  'storage-driver': 'overlayfs',
})

/** `configure` gives settings for the engine's `daemon.json`. */
export async function startSpareMachine(
  docker: Machine['docker'],
  configure: (machine: Machine) => object | Promise<object> = () => ({}),
): Promise<SpareMachine> {
  const number = claimNumber('machine')
  const machine = { name: `node-${number}`, address: `10.77.0.${30 + (number % 220)}`, docker }
  await wireMachine(machine)
  const powerOff = await startEngine(machine, await configure(machine))
  return {
    ...machine,
    powerOff,
    async remove() {
      await powerOff()
      await unwireMachine(machine)
      await rm(inLab(machine.name), { recursive: true, force: true, maxRetries: 10 })
    },
  }
}
