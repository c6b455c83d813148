import type { Random } from '../../engines/shared/elements/random.js';
import { parseDevice } from '../../rules/formats/read.js';
import { workloadOfDevice } from '../../rules/model/workload.js';
import { type Generator, scaled } from './generator.js';

const PORT_LISTS = ['22', '25,465,587', '53', '80,443', '22,80,443', '123', '993,995', '5222,5269', '8080,8443'];

/** A department's firewall: for each VLAN, a chain that checks senders and one that opens services. */
function firewall(random: Random, scale: number): string {
  const vlans = Array.from({ length: scaled(20, Math.sqrt(scale)) }, (_, vlan) => vlan);
  const hosts = Math.min(250, scaled(95, Math.sqrt(scale)));
  const subnet = (vlan: number): string => `10.${vlan >> 8}.${vlan & 255}`;
  const host = (vlan: number): string => `${subnet(vlan)}.${1 + random.below(hosts)}`;
  const lines = ['-P FORWARD DROP', '-A FORWARD -m state --state RELATED,ESTABLISHED -j ACCEPT'];
  for (const vlan of vlans) {
    lines.push(`-N senders_${vlan}`, `-N services_${vlan}`);
    lines.push(`-A FORWARD -s ${subnet(vlan)}.0/24 -i eth1.${vlan} -j senders_${vlan}`);
    for (let i = 0; i < hosts; i++) {
      lines.push(`-A senders_${vlan} -s ${subnet(vlan)}.${i} -m mac --mac-source 02:00:00:00:00:01 -j RETURN`);
      lines.push(`-A senders_${vlan} -s ${subnet(vlan)}.${i} -j DROP`);
    }
    lines.push(
      `-A senders_${vlan} -s ${subnet(vlan)}.0/25 -j LOG`,
      `-A senders_${vlan} -s ${subnet(vlan)}.128/25 -j DROP`,
    );
    lines.push(`-A FORWARD -d ${subnet(vlan)}.0/24 -o eth1.${vlan} -j services_${vlan}`);
    for (let i = 0; i < hosts; i++) {
      const source = random.chance(0.15)
        ? ''
        : `-s ${random.chance(0.5) ? host(random.pick(vlans)) : `${subnet(random.pick(vlans))}.0/24`} `;
      const service = `-p ${random.pick(['tcp', 'tcp', 'udp'])} -m state --state NEW -m multiport --dports ${random.pick(PORT_LISTS)}`;
      lines.push(`-A services_${vlan} ${source}-d ${host(vlan)} ${service} -j ACCEPT`);
    }
  }
  lines.push('-A FORWARD ! -i eth0 ! -p tcp -j REJECT');
  return lines.join('\n');
}

export const diekmann: Generator = (random, scale) =>
  workloadOfDevice(parseDevice(firewall(random, scale), 'generated', { reading: 'paper' }), 'FORWARD', Infinity);
