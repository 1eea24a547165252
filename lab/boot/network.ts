import { hubAddress, machines, type Machine } from '../layout.ts'
import { sh } from '../shell.ts'

const ip = (options: string[], commands: string[]) =>
  sh(['ip', ...options, '-batch', '-'], { input: `${commands.join('\n')}\n` })

/**
 * One bridge, and a namespace for each machine. None has a route out. No engine runs beside the
 * bridge, because dockerd sets the FORWARD policy to DROP wherever it runs.
 */
export async function wireNetwork(): Promise<void> {
  // Without an Ethernet address of its own, a bridge changes it as machines come and go.
  const hub = [
    'link add hub address 02:77:00:00:00:01 type bridge',
    `address add ${hubAddress}/24 dev hub`,
  ]
  await ip([], ['link set lo up', ...hub, 'link set hub up'])
  for (const machine of machines) await wireMachine(machine)
}

export async function wireMachine({ name, address }: Machine): Promise<void> {
  const cable = `link add ${name} type veth peer name eth0 netns ${name}`
  await ip([], [`netns add ${name}`, cable, `link set ${name} master hub up`])
  const eth0 = [`address add ${address}/24 dev eth0`, 'link set eth0 up']
  await ip(['-netns', name], ['link set lo up', ...eth0])
}

export async function unwireMachine({ name }: Machine): Promise<void> {
  await ip([], [`link delete ${name}`, `netns delete ${name}`])
}
