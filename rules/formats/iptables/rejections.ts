// Refuses the commands that iptables would reject, by the table in needs.ts. Values that cannot be read at all are refused elsewhere.

import { InputError, isUnreadable, located, quoted } from '../../model/input-error.js';
import { PROTOCOLS, PROTOCOLS_WITH_PORTS } from '../../model/values/names.js';
import type { Tables } from './chains.js';
import type { Command } from './commands.js';
import { hasBackwardRange, parseProtocol } from './exact-reading.js';
import { CHAINS_OF, MATCHES, type Needs, replyNamed, TARGETS } from './needs.js';
import type { RuleText, WrittenOption } from './options.js';
import { chainsUnder } from './tables.js';
import { isStandardTarget } from './targets.js';

const MOST_PORTS = 15;
const [LONGEST_INTERFACE, LONGEST_CHAIN] = [15, 28];
const CORE = /^--(source|destination|protocol|in-interface|out-interface|fragment)$/;
const HOOKS = CHAINS_OF.get('mangle')!;
const anyOf = (names: Iterable<string>): string => new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(names);

function reject(cause: string): never {
  throw new InputError(`iptables rejects this command: ${cause}`);
}

const isProtocol = (typed: string | undefined, names: readonly string[]): boolean =>
  typed !== undefined &&
  !isUnreadable(() => parseProtocol(typed)) &&
  names.some((name) => BigInt(PROTOCOLS.get(name)!) === parseProtocol(typed));

const protocolOf = ({ tests }: RuleText): string | undefined =>
  tests.find(({ option, negated }) => option === '--protocol' && !negated)?.values[0];

/** One use of a match, with the options that it has been given. */
interface Loaded {
  readonly name: string;
  readonly given: string[];
}

/** An option belongs to the last match that has it, or else that has one which it abbreviates. Failing that, the protocol's match is loaded. */
function ownerOf(typed: string, loaded: Loaded[], protocol: string | undefined): Loaded {
  const has = (name: string, fits: (option: string) => boolean): boolean =>
    MATCHES.get(name)?.options?.some(fits) === true;
  const isExact = (option: string): boolean => option === typed;
  const owner =
    loaded.findLast(({ name }) => has(name, isExact)) ??
    loaded.findLast(({ name }) => has(name, (option) => option.startsWith(typed)));
  if (owner) return owner;
  const owners = [...MATCHES].filter(([name]) => has(name, isExact));
  const [implied] =
    owners.find(([, { protocols = [] }]) => protocols.length === 1 && isProtocol(protocol, protocols)) ?? [];
  if (implied === undefined)
    reject(
      `${typed} needs ${anyOf(owners.map(([name, { protocols }]) => (protocols?.length === 1 ? `-p ${protocols[0]}` : `-m ${name}`)))} before it`,
    );
  loaded.push({ name: implied, given: [] });
  return loaded.at(-1)!;
}

function checkPorts(typed: string, text: string, match: string): void {
  if (match !== 'multiport' && text.includes(','))
    reject(`a list of ports needs -m multiport and ${typed.replace(/s?$/, 's')}`);
  const ports = text.split(/[,:]/);
  const unknown = ports.find((port) => /^(dns|rdp)$|^(?!0x).*[A-Z]/.test(port));
  if (unknown !== undefined) reject(`${quoted(unknown)} is not in /etc/services; write the port as its number`);
  if (match !== 'multiport') return;
  if (ports.length > MOST_PORTS) reject(`multiport takes ${MOST_PORTS} ports at most, and a range counts as two`);
  if (ports.includes('') || /(^|,)(\w+):\2(,|$)/.test(text)) reject('in multiport, a range needs two different ends');
}

function checkValue(
  { typed, option, negated, values: [text = ''] }: WrittenOption,
  { verb, family, rule }: Command,
): void {
  if (/^--(source|destination|...-range)$/.test(option)) {
    const lists = rule!.tests.filter((test) => /^--(source|destination)$/.test(test.option));
    if (negated && !option.endsWith('range') && lists.some(({ values }) => values[0]!.includes(',')))
      reject('! is not allowed with several addresses');
    if (verb === 'replace' && text.includes(',')) reject('-R takes only one address');
    const stranger = text
      .split(',')
      .find((item) => family && !item.endsWith('/0') && (family === 4 ? item.includes(':') : /^[\d./-]+$/.test(item)));
    if (stranger !== undefined) reject(`${quoted(stranger)} is not an IPv${family} address`);
  }
  if (option.endsWith('-interface') && text.length > LONGEST_INTERFACE)
    reject(`an interface's name has ${LONGEST_INTERFACE} characters at most`);
  if (option === '--protocol' && negated && /^(all|ip|0)$/i.test(text)) reject('no packet could match it');
  if (option === '--fragment' && family === 6) reject('ip6tables has no -f');
  if (typed === '--state' && /NAT/i.test(text)) reject('SNAT and DNAT need -m conntrack --ctstate');
}

function checkNeeds(
  name: string,
  { protocols, family, takes, options }: Needs,
  given: readonly string[],
  command: Command,
): void {
  if (protocols && !isProtocol(protocolOf(command.rule!), protocols)) reject(`${name} needs -p ${anyOf(protocols)}`);
  if (family && family !== (command.family ?? family)) reject(`${name} is only for IPv${family}`);
  if (takes && given.length === 0) reject(`${name} needs an option, such as ${options![0]}`);
  if (takes === 'one' && given.length > 1) reject(`${name} takes only one of ${anyOf(given)}`);
}

/** Returns the names of the matches in the order in which they are loaded, which is part of what makes two rules the same. */
function checkMatches(written: readonly WrittenOption[], command: Command): string[] {
  const core: Loaded = { name: '', given: [] };
  const loaded: Loaded[] = [];
  let protocol: string | undefined;
  for (const own of written) {
    const { typed, option, negated, values } = own;
    if (option === '--match') loaded.push({ name: values[0]!.toLowerCase().replace('icmpv6', 'icmp6'), given: [] });
    if (option === '--protocol' && !negated) protocol = values[0];
    if (/^--(match|jump|goto|set-counters|ipv[46]|espspi|ah\w+|mh-type)$/.test(option)) continue;
    const owner = CORE.test(option) ? core : ownerOf(typed.toLowerCase(), loaded, protocol);
    const slot = option === '--syn' ? '--tcp-flags' : option;
    if (owner.given.includes(slot)) reject(`${typed} is given twice`);
    owner.given.push(slot);
    if (owner.name === 'multiport' && protocol === undefined) reject(`${typed} needs -p before it`);
    if (/^--[sd]?ports?$/.test(option)) checkPorts(typed, values[0]!, owner.name);
    checkValue(own, command);
  }
  for (const { name, given } of loaded) checkNeeds(`-m ${name}`, MATCHES.get(name) ?? {}, given, command);
  return loaded.map(({ name }) => name);
}

function checkTarget(command: Command): void {
  const { target = '', targetOptions, others, tests } = command.rule!;
  const needs = TARGETS.get(target.toUpperCase());
  if (!needs || (target !== target.toUpperCase() && targetOptions.length === 0)) return;
  const typed = targetOptions.filter((word, i) => word.startsWith('--') && targetOptions[i - 1] !== '--log-prefix');
  const given = typed.filter((name) => needs.options?.some((option) => option.startsWith(name)) ?? true);
  // An option of a match may follow the target.
  const stray = others.length === 0 ? typed.find((name) => !given.includes(name)) : undefined;
  if (stray !== undefined) reject(`${target} has no option ${stray}`);
  if (new Set(given).size < given.length) reject(`an option of ${target} is given twice`);
  checkNeeds(target, needs, given, command);
  const after = (start: string): string | undefined =>
    targetOptions.find((_, i) => targetOptions[i - 1]?.startsWith(start));
  const to = after('--to') ?? '';
  const hasPort = /^(REDIRECT|MASQUERADE)$/.test(target) ? to !== '' : /^[\d.-]*:[^:]*$|\]:/.test(to);
  if (
    hasPort &&
    !tests.some(
      ({ option, values }) => option === '--protocol' && isProtocol(values[0], [...PROTOCOLS_WITH_PORTS, 'icmp']),
    )
  )
    reject('a port to translate to needs a protocol, such as -p tcp');
  const reply = target === 'REJECT' ? after('--reject') : undefined;
  if (reply === undefined) return;
  const named = replyNamed(reply, command.family);
  if (named === undefined)
    reject(`there is no reply ${quoted(reply)}${command.family ? ` in IPv${command.family}` : ''}`);
  if (named === 'tcp-reset') checkNeeds(named, { protocols: ['tcp'] }, [], command);
}

function checkPlace({ target = '', others }: RuleText, table: string, hook: string | undefined): void {
  const uses = [
    [target, TARGETS.get(target)] as const,
    ...others.map(({ name }) => [`-m ${name}`, MATCHES.get(name)] as const),
  ];
  for (const [name, { tables, hooks } = {}] of uses) {
    if (tables && !tables.includes(table)) reject(`${name} cannot be used in the ${table} table`);
    if (hooks && hook !== undefined && !hooks.includes(hook))
      reject(`${name} cannot be reached from ${hook}, only from ${anyOf(hooks)}`);
  }
}

function checkChain({ verb, table, chain, value }: Command): void {
  if (HOOKS.includes(chain) && CHAINS_OF.get(table)?.includes(chain) === false)
    reject(`the ${table} table has no chain ${chain}`);
  if (verb === 'policy' && table === 'nat' && value === 'DROP') reject('the nat table cannot drop');
  const created = verb === 'new' ? chain : verb === 'rename' ? value! : '';
  if (created.length > LONGEST_CHAIN) reject(`a chain's name has ${LONGEST_CHAIN} characters at most`);
  if (isStandardTarget(created)) reject(`a chain cannot have the name of the target ${created}`);
}

/** For a command that somebody has written, in a script or for iptables-restore. */
export function refuseRejected(command: Command): void {
  const { rule, table, chain } = command;
  checkChain(command);
  if (!rule?.written || rule.fault) return;
  rule.matchNames = checkMatches(rule.written, command).join();
  checkTarget(command);
  checkPlace(rule, table, HOOKS.includes(chain) ? chain : undefined);
  if (!isUnreadable(() => hasBackwardRange(rule)) && hasBackwardRange(rule))
    reject('a range of ports ends before it starts');
  rule.written = undefined;
}

/** What old versions wrote, or a change of case has spoilt, still has a plain meaning in a dump. In a script it fails. */
export function refuseInScript({ verb, chain, value, rule }: Command, isChain: (name: string) => boolean): void {
  const names = [chain, rule?.target, verb === 'policy' ? value : undefined].filter(
    (name) => name !== undefined && !isChain(name),
  ) as string[];
  const misspelt = names.find(
    (name) =>
      name !== name.toUpperCase() && (HOOKS.includes(name.toUpperCase()) || isStandardTarget(name.toUpperCase())),
  );
  if (misspelt !== undefined) reject(`${quoted(misspelt)} must be in capitals`);
  for (const { typed, option, values, isNegatedAfter } of rule?.written ?? []) {
    if (isNegatedAfter) reject(`! must stand before ${typed}`);
    const name = option === '--match' ? values[0]! : typed;
    if (name !== name.toLowerCase()) reject(`${quoted(name)} must be in small letters`);
    const absent = /^(INPUT|PREROUTING)$/.test(chain)
      ? '--out-interface'
      : /^(OUTPUT|POSTROUTING)$/.test(chain)
        ? '--in-interface'
        : '';
    if (option === absent) reject(`${typed} cannot be used in ${chain}`);
  }
}

/** A user's chain is held to the limits of each built-in chain that leads to it. */
export function refuseMisplaced(tables: Tables, file: string): void {
  for (const [table, chains] of tables)
    for (const hook of HOOKS)
      for (const name of chainsUnder(chains, hook))
        for (const rule of chains.get(name)?.rules ?? []) located(file, rule.line, () => checkPlace(rule, table, hook));
}
