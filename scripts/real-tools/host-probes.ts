// Open and closed ports on each host of examples/hosts. The tests ask about them, and hosts.ts asks the kernel too.

export interface Probe {
  readonly file: string;
  readonly chain: string;
  readonly expect: string;
  readonly packet: Readonly<Record<string, string | number>>;
}

const FROM_OUTSIDE = { in: 'eth0', src: '192.0.2.1', dst: '198.51.100.1', proto: 6, state: 'NEW' };
const probe = (file: string, chain: string, expect: string, more: Probe['packet']): Probe => ({
  file: `examples/hosts/${file}`,
  chain,
  expect,
  packet: { ...FROM_OUTSIDE, ...more },
});

export const PROBES: readonly Probe[] = [
  probe('ufw.rules', 'INPUT', 'ACCEPT', { dport: 22 }),
  probe('ufw.rules', 'INPUT', 'DROP', { dport: 23 }),
  probe('firewalld.nft', 'INPUT', 'ACCEPT', { dport: 22 }),
  probe('firewalld.nft', 'INPUT', 'ACCEPT', { dport: 8443 }),
  probe('firewalld.nft', 'INPUT', 'REJECT', { dport: 443 }),
  probe('openwrt.nft', 'INPUT', 'ACCEPT', { proto: 17, dport: 51820 }),
  probe('openwrt.nft', 'INPUT', 'REJECT', { proto: 17, dport: 53 }),
  probe('openwrt.nft', 'FORWARD', 'ACCEPT', { dport: 8443 }),
  probe('openwrt.nft', 'FORWARD', 'REJECT', { dst: '192.168.1.10', dport: 443 }),
  probe('docker.rules', 'FORWARD', 'ACCEPT', { dst_type: 'local', out: 'docker0', dport: 8080 }),
  probe('docker.rules', 'FORWARD', 'DROP', { dst: '172.17.0.2', dport: 80 }),
  probe('kube-proxy.rules', 'FORWARD', 'ACCEPT', { dst_type: 'local', dport: 30080 }),
  probe('kube-proxy.rules', 'FORWARD', 'ACCEPT', { dst: '10.96.0.20', dport: 80 }),
  probe('kube-proxy.rules', 'INPUT', 'REJECT', { dport: 30090 }),
];
