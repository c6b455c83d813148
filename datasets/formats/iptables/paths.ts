// The order in which the kernel hands a packet to its tables, for each of the three ways through a host.

import type { Condition, Stage, Step } from '../../rules/behaviour.js';
import { everyStep } from '../../rules/behaviour.js';
import type { Rule, Table } from '../../rules/rule-set.js';
import type { AddressBits } from '../../rules/values/addresses.js';
import { OTHER_NAMES } from '../../rules/values/interfaces.js';
import { forgetEnd, MARK, NAT_FIRST, READDRESSED, raise, TO_HOST } from './effects.js';

type Hook = readonly [table: string, chain: string];

const hooks = (chain: string, ...tables: string[]): Hook[] => tables.map((table) => [table, chain]);
const ARRIVING = hooks('PREROUTING', 'raw', 'mangle', 'nat');
const DELIVERING = hooks('INPUT', 'mangle', 'filter', 'security', 'nat');
const LEAVING = hooks('POSTROUTING', 'mangle', 'nat');
const FORWARDING = hooks('FORWARD', 'mangle', 'filter', 'security');
const SENDING = hooks('OUTPUT', 'raw', 'mangle', 'nat', 'filter', 'security');

export const PATH_HOOKS: ReadonlyMap<string, readonly Hook[]> = new Map([
  ['INPUT', [...ARRIVING, ...DELIVERING]],
  ['FORWARD', [...ARRIVING, ...FORWARDING, ...LEAVING]],
  ['OUTPUT', [...SENDING, ...LEAVING]],
]);

/** What the paths need to know of one family's tables. */
export interface Hooked {
  readonly bits: AddressBits;
  /** The chain at this hook, if there is one. */
  chainAt(hook: Hook): Table | undefined;
  /** The chain's rules, and those of every chain that it leads to. */
  rulesUnder(table: Table): readonly Rule[];
  tests(rules: readonly Rule[], field: string): boolean;
}

const NO_INTERFACE = OTHER_NAMES;
const UNTRANSLATED: Condition = { text: 'an earlier connection, which the nat table left alone', steadyWhile: [] };
const REPLY: Condition = { text: 'a reply, whose destination an earlier SNAT decides', steadyWhile: [] };
const NFT_BACK_END: Condition = {
  text: 'the back end, which decides the order of the nat and security tables',
  steadyWhile: [],
};
const NOT_OURS: Condition = {
  text: 'whether the address that it is translated to belongs to this host',
  steadyWhile: ['dst'],
};

const writes = (rules: readonly Rule[], field: string): Rule | undefined =>
  rules.find(
    ({ steps }) =>
      steps && everyStep(steps).some((step) => (step.do === 'set' || step.do === 'forget') && step.field === field),
  );

export class Paths {
  constructor(private readonly hooked: Hooked) {}

  of(chain: string): Stage | undefined {
    const none = { do: 'name', label: NO_INTERFACE } as const;
    const delivering = this.delivering([{ ...none, field: 'out' }]);
    // Old kernels forget the incoming interface by this point, and new ones do not.
    const leaving = (more: Step[]): Stage | undefined =>
      this.stages(LEAVING, [{ do: 'forget', field: 'in', bits: 32, cause: 'the kernel version' }, ...more]);
    const otherWayOut: Step = { do: 'forget', field: 'out', bits: 32, cause: 'the routing decision' };
    const arriving = (next: Stage | undefined, detour: Stage['detour'], line: number | undefined): Stage | undefined =>
      this.stages(ARRIVING, [{ ...none, field: 'out' }], line === undefined ? next : { steps: [], next, detour, line });
    const translating = this.rulesAt(['nat', 'PREROUTING']);
    if (chain === 'INPUT') {
      // DNAT comes before routing, so what was sent to this host may yet be forwarded.
      const forwarded = this.stages(FORWARDING, [otherWayOut], leaving([otherWayOut])) ?? { steps: [] };
      return arriving(
        delivering,
        { flag: READDRESSED, to: forwarded, condition: NOT_OURS },
        writes(translating, READDRESSED)?.line,
      );
    }
    if (chain === 'FORWARD') {
      return arriving(
        this.stages(FORWARDING, [], leaving([])),
        { flag: TO_HOST, to: delivering ?? { steps: [] } },
        writes(translating, TO_HOST)?.line,
      );
    }
    // A packet is routed again if its destination or mark has changed.
    const sending = SENDING.flatMap((hook) => this.rulesAt(hook));
    const isRerouted = writes(sending, 'dst') ?? writes(sending, MARK.name);
    const noWayIn: Step = { ...none, field: 'in' };
    return this.stages(SENDING, [noWayIn], this.stages(LEAVING, isRerouted ? [noWayIn, otherWayOut] : [noWayIn]));
  }

  /** The legacy back end puts the security table before the nat table here, and nft after it. */
  private delivering(interfaces: readonly Step[]): Stage | undefined {
    const [security, nat] = DELIVERING.slice(-2) as [Hook, Hook];
    const translating = this.rulesAt(nat)[0];
    const isSecured = this.rulesAt(security).length > 0 || this.hooked.chainAt(security)?.fallback === 'DROP';
    if (!translating || !isSecured) return this.stages(DELIVERING, interfaces);
    return this.stages(DELIVERING.slice(0, -2), interfaces, {
      steps: [{ do: 'if', test: NFT_BACK_END, yes: [raise(NAT_FIRST)] }],
      line: translating.line,
      next: this.stages([security, nat], interfaces),
      detour: { flag: NAT_FIRST, to: this.stages([nat, security], interfaces)! },
    });
  }

  private rulesAt(hook: Hook): readonly Rule[] {
    const table = this.hooked.chainAt(hook);
    return table ? this.hooked.rulesUnder(table) : [];
  }

  /** `interfaces` are how these hooks see the two interface fields. */
  private stages(sequence: readonly Hook[], interfaces: readonly Step[], last?: Stage): Stage | undefined {
    return sequence.reduceRight((next: Stage | undefined, hook) => {
      const table = this.hooked.chainAt(hook);
      const rules = this.rulesAt(hook);
      const decides = hook[0] === 'filter';
      const gate = hook[0] === 'nat' ? this.natGate(hook, rules) : [];
      if (!decides && rules.length === 0 && gate.length === 0 && table?.fallback !== 'DROP') return next;
      // Nothing has looked the connection up yet in the raw table.
      const early: Step[] =
        hook[0] === 'raw'
          ? [{ do: 'forget', field: 'state', bits: 3, cause: 'the raw table comes before conntrack' }]
          : [];
      const seen = [...interfaces, ...early].filter((step) => 'field' in step && this.hooked.tests(rules, step.field));
      const undo = seen.map(
        (step): Step => ({
          do: 'restore',
          field: (step as { field: string }).field,
          keepsConstant: early.includes(step),
        }),
      );
      const line = (rules[0] ?? this.sourceNat())?.line;
      return {
        steps: [...seen, ...gate],
        table: table?.name,
        decides,
        line,
        next: undo.length > 0 ? { steps: undo, next } : next,
      };
    }, last);
  }

  private sourceNat(): Rule | undefined {
    return writes([...this.rulesAt(['nat', 'POSTROUTING']), ...this.rulesAt(['nat', 'INPUT'])], 'src');
  }

  /** Only a connection's first packet meets the nat table. The others are treated as that one was. */
  private natGate([, chain]: Hook, rules: readonly Rule[]): Step[] {
    const skip: Step = { do: 'skip' };
    const mayBeReply = chain === 'PREROUTING' && this.sourceNat() !== undefined;
    if (rules.length === 0 && !mayBeReply) return [];
    const later: Step[] = [
      ...(mayBeReply
        ? [{ do: 'if', test: REPLY, yes: [...forgetEnd('dst', this.hooked.bits, 'an earlier SNAT'), skip] } as const]
        : []),
      { do: 'if', test: UNTRANSLATED, yes: [skip] },
    ];
    return [
      { do: 'if', test: { field: 'state', labels: ['INVALID', 'UNTRACKED'] }, yes: [skip] },
      { do: 'if', test: { field: 'state', labels: ['ESTABLISHED', 'RELATED'] }, yes: later },
    ];
  }
}
