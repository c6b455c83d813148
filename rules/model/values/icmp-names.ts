import { nameTable } from './names.js';

export const ICMP_TYPES: ReadonlyMap<string, number> = nameTable(`
  echo-reply/pong=0 destination-unreachable=3 source-quench=4 redirect=5 echo-request/ping=8 router-advertisement=9
  router-solicitation=10 time-exceeded/ttl-exceeded=11 parameter-problem=12 timestamp-request=13 timestamp-reply=14
  address-mask-request=17 address-mask-reply=18`);

/** Names that fix the code too: the type is the high byte. */
export const ICMP_CODES: ReadonlyMap<string, number> = nameTable(`
  network-unreachable=0x300 host-unreachable=0x301 protocol-unreachable=0x302 port-unreachable=0x303
  fragmentation-needed=0x304 source-route-failed=0x305 network-unknown=0x306 host-unknown=0x307
  network-prohibited=0x309 host-prohibited=0x30a tos-network-unreachable=0x30b tos-host-unreachable=0x30c
  communication-prohibited=0x30d host-precedence-violation=0x30e precedence-cutoff=0x30f network-redirect=0x500
  host-redirect=0x501 tos-network-redirect=0x502 tos-host-redirect=0x503 ttl-zero-during-transit=0xb00
  ttl-zero-during-reassembly=0xb01 ip-header-bad=0xc00 required-option-missing=0xc01`);

export const ICMP6_TYPES: ReadonlyMap<string, number> = nameTable(`
  destination-unreachable=1 packet-too-big=2 time-exceeded/ttl-exceeded=3 parameter-problem=4 echo-request/ping=128
  echo-reply/pong=129 mld-listener-query=130 mld-listener-report=131 mld-listener-done/mld-listener-reduction=132
  router-solicitation=133 router-advertisement=134 neighbour-solicitation/neighbor-solicitation=135
  neighbour-advertisement/neighbor-advertisement=136 redirect=137`);

export const ICMP6_CODES: ReadonlyMap<string, number> = nameTable(`
  no-route=0x100 communication-prohibited=0x101 beyond-scope=0x102 address-unreachable=0x103 port-unreachable=0x104
  failed-policy=0x105 reject-route=0x106 ttl-zero-during-transit=0x300 ttl-zero-during-reassembly=0x301
  bad-header=0x400 unknown-header-type=0x401 unknown-option=0x402`);
