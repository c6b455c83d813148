const CHAIR = 'configs_chair_for_Network_Architectures_and_Services';

/** The file and chain of each Diekmann row, inferred by matching the published counts. */
export const DIEKMANN_FILES: Readonly<Record<string, readonly [path: string, chain: string]>> = {
  a: ['config_home_user/typical_home_user_iptables-save', 'INPUT'],
  b: ['config_home_user/typical_home_user_iptables-save', 'FORWARD'],
  c: ['config_internal_office_fw/iptables-save.anonymized', 'FORWARD'],
  d: ['config_veroneau.net/iptables-save', 'INPUT'],
  e: [`${CHAIR}/iptables-save-2015-05-13_10-53-20`, 'INPUT'],
  f: [`${CHAIR}/iptables-save-2015-05-13_10-53-20`, 'FORWARD'],
  g: [`${CHAIR}/iptables-save-2015-05-15_15-23-41`, 'FORWARD'],
  h: [`${CHAIR}/iptables-save-2015-09-03_15-56-50`, 'FORWARD'],
  i: [`${CHAIR}/iptables-save-2016-03-16_13-53-28`, 'FORWARD'],
  j: [`${CHAIR}/iptables-save-2016-06-27_16-29-01`, 'FORWARD'],
  k: [`${CHAIR}/iptables_20.10.2013`, 'FORWARD'],
  l: [`${CHAIR}/iptables_25.07.2014`, 'FORWARD'],
  m: ['configs_corny_docker/iptables-save.topos4.1', 'FORWARD'],
  n: ['configs_corny_docker/iptables-save.topos4.1.established', 'FORWARD'],
  o: ['configs_medium-sized-company/iptables-save.iptables_mainfw_30.01.2016', 'FORWARD'],
  p: ['configs_medium-sized-company/iptables-save.iptables_mainfw_31.01.2016', 'FORWARD'],
  q: ['configs_openlab/stettenstr/doku/iptables-save.txt', 'FORWARD'],
  r: ['configs_psa/team_a/iptables-save.2016-03-02', 'FORWARD'],
  s: ['configs_sqrl_shorewall/2014_sep_iptables-saveakachan', 'INPUT'],
  t: ['configs_sqrl_shorewall/2014_sep_iptables-saveakachan', 'FORWARD'],
  u: ['configs_sqrl_shorewall/2015_aug_iptables-save', 'INPUT'],
  v: ['configs_sqrl_shorewall/2015_aug_iptables-save', 'FORWARD'],
  w: ['configs_sqrl_shorewall/2015_aug_iptables-save-spoofing-protection', 'FORWARD'],
  x: ['found_online/sargon/iptables-save.txt', 'INPUT'],
};
