// One line for each format.

export { cef } from './cef.js';
export { classbench } from './classbench.js';
export { csv } from './csv.js';
export { hassel } from './hassel.js';
export { ipRoute } from './ip-route.js';
export { iptables } from './iptables/index.js';
export { openflow } from './openflow/index.js';
export { prefixes } from './prefixes.js';
export { tbv } from './tbv.js';
