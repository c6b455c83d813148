// The names that Cisco's access lists have for numbers.
import { ICMP_CODES, ICMP_TYPES, ICMP6_CODES, ICMP6_TYPES } from '../../model/values/icmp-names.js';
import { nameTable, PROTOCOLS, SERVICES } from '../../model/values/names.js';

export const CISCO_PROTOCOLS: ReadonlyMap<string, number> = new Map([
  ...PROTOCOLS,
  ...nameTable('ahp=51 ipinip=4 igrp=9 nos=94 pcp=108 hbh=0'),
]);

export const CISCO_PORTS: ReadonlyMap<string, number> = new Map([
  ...SERVICES,
  ...nameTable(`
    nameserver=42 hostname=101 pop2=109 msrpc=135 netbios-ss=139 irc=194 dnsix=195 mobile-ip=434 pim-auto-rp=496 lpd=515
    rip=520 ripv6=521 drip=3949 non500-isakmp=4500 bfd=3784 bfd-echo=3785 onep-plain=15001 onep-tls=15002`),
  // Arista's.
  ...nameTable(`
    mlag=4432 z39-50=210 acap=674 afpovertcp=548 bgmp=264 cisco-tdp=711 dhcpv6-client=546 dhcpv6-server=547 gtp-c=2123
    gtp-u=2152 ipp=631 iso-tsap=102 kerberos-adm=749 ldp=646 ms-sql-m=1434 ms-sql-s=1433 msdp=639 netconf-ssh=830
    ptp-event=319 ptp-general=320 qotd=17 rtsp=554 smux=199 svrloc=427 systat=11 tcpmux=1`),
]);

/** For each name, the type and perhaps the code. */
type IcmpNames = ReadonlyMap<string, readonly number[]>;

function icmpNames(types: Iterable<[string, number]>, codes: Iterable<[string, number]>): IcmpNames {
  return new Map([
    ...Array.from(types, ([name, type]): [string, number[]] => [name, [type]]),
    ...Array.from(codes, ([name, both]): [string, number[]] => [name, [both >> 8, both & 255]]),
  ]);
}

export const CISCO_ICMP = {
  4: icmpNames(
    [
      ...ICMP_TYPES,
      ...nameTable(`
        unreachable=3 alternate-address=6 echo=8 information-request=15 information-reply=16 mask-request=17
        mask-reply=18 traceroute=30 conversion-error=31 mobile-redirect=32`),
    ],
    [
      ...ICMP_CODES,
      ...nameTable(`
        net-unreachable=0x300 packet-too-big=0x304 host-isolated=0x308 dod-net-prohibited=0x309 dod-host-prohibited=0x30a
        net-tos-unreachable=0x30b host-tos-unreachable=0x30c administratively-prohibited=0x30d
        host-precedence-unreachable=0x30e precedence-unreachable=0x30f net-redirect=0x500 net-tos-redirect=0x502
        host-tos-redirect=0x503 ttl-exceeded=0xb00 reassembly-timeout=0xb01 general-parameter-problem=0xc00
        option-missing=0xc01 no-room-for-option=0xc02`),
    ],
  ),
  6: icmpNames(
    [
      ...ICMP6_TYPES,
      ...nameTable(
        'unreachable=1 mld-query=130 mld-report=131 mld-reduction=132 nd-ns=135 nd-na=136 router-renumbering=138 mldv2=143',
      ),
    ],
    [
      ...ICMP6_CODES,
      ...nameTable(
        'no-admin=0x101 destination-unreachable=0x103 hop-limit=0x300 reassembly-timeout=0x301 header=0x400 next-header=0x401 parameter-option=0x402',
      ),
    ],
  ),
};
