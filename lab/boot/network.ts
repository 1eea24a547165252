import { hubAddress, machines } from '../layout.ts'
import { sh } from '../shell.ts'

/**
 * One bridge, and a namespace for each machine. None has a route out. No engine runs beside the
 * bridge, because dockerd sets the FORWARD policy to DROP wherever it runs.
 */
export async function wireNetwork(): Promise<void> {
  const ip = (options: string[], commands: string[]) =>
    sh(['ip', ...options, '-batch', '-'], { input: `${commands.join('\n')}\n` })

  await ip(
    [],
    [
      'link set lo up',
      'link add hub type bridge',
      `address add ${hubAddress}/24 dev hub`,
      'link set hub up',
    ],
  )
  for (const { name, address } of machines) {
    await ip(
      [],
      [
        `netns add ${name}`,
        `link add ${name} type veth peer name eth0 netns ${name}`,
        `link set ${name} master hub up`,
      ],
    )
    await ip(
      ['-netns', name],
      ['link set lo up', `address add ${address}/24 dev eth0`, 'link set eth0 up'],
    )
  }
}
