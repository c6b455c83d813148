// A backbone that learns one prefix after another, each along the shortest paths to where it comes in. In between, routes
// flap: a device sends a prefix to some other neighbour for a while, which may make a loop, or a prefix is withdrawn.
import { PREFIX_SIZES } from '../../engines/replayer.js';
import type { Random } from '../../engines/shared/elements/random.js';
import type { UpdateTrace } from '../../engines/shared/replay/trace.js';
import { TraceBuilder } from '../../rules/model/trace-builder.js';
import { scaled } from './generator.js';

export type TraceGenerator = (random: Random, scale: number) => UpdateTrace;

const DEVICES = 50;
/** So that scale 1 has about 50,000 rules at its end. */
const PREFIXES = 1000;
const CHORDS = 40;
const FILTERED_LINKS = 12;
const LENGTHS = [16, 19, 20, 21, 22, 22, 23, 24, 24, 24, 24, 24, 24, 24];
/** The changes that are under way at one time. */
const OPEN_CHANGES = 20;

interface Prefix {
  readonly address: number;
  readonly length: number;
  readonly origin: number;
}

const nameOf = (device: number): string => `r${device}`;

class Backbone {
  readonly trace = new TraceBuilder();
  private readonly neighbours = Array.from({ length: DEVICES }, (): number[] => []);
  private readonly tables: string[] = [];
  /** For each origin, the devices from the nearest, each with its port towards it. */
  private readonly trees: [device: number, port: string][][];
  private readonly prefixes: Prefix[] = [];
  private readonly taken = new Set<number>();
  private readonly undo: (() => void)[] = [];

  constructor(
    private readonly random: Random,
    private readonly filteredLinks: number,
  ) {
    for (let device = 0; device < DEVICES; device++) this.connect(device, (device + 1) % DEVICES);
    for (let chord = 0; chord < CHORDS; chord++) this.connect(random.below(DEVICES), random.below(DEVICES));
    this.trees = this.neighbours.map((_, origin) => {
      const ports = new Map([[origin, 'outside']]);
      for (const device of ports.keys())
        for (const next of this.neighbours[device]!) if (!ports.has(next)) ports.set(next, nameOf(device));
      return [...ports];
    });
    for (const table of this.tables)
      this.trace.entry(true, table, {
        ...this.anyEntry(),
        src: [0, 0],
        dst: [0, 0],
        proto: [0, 255],
        dport: [0, 65535],
        permits: true,
        priority: 0,
      });
    this.announce({ address: 0, length: 0, origin: 0 }, true);
  }

  learnPrefix(): void {
    const { random, prefixes, taken } = this;
    const around = prefixes.length > 0 && random.chance(0.4) ? random.pick(prefixes) : undefined;
    const length = around ? Math.min(32, around.length + 1 + random.below(4)) : random.pick(LENGTHS);
    const some = around ? around.address + random.below(PREFIX_SIZES[around.length]!) : random.below(2 ** 32);
    const prefix = { address: some - (some % PREFIX_SIZES[length]!), length, origin: random.below(DEVICES) };
    if (taken.has(64 * prefix.address + length)) return;
    taken.add(64 * prefix.address + length);
    prefixes.push(prefix);
    this.announce(prefix, true);
  }

  flap(): void {
    const { random, trace, undo } = this;
    const prefix = random.pick(this.prefixes);
    const device = random.below(DEVICES);
    const [port, table, entry] = [
      nameOf(random.pick(this.neighbours[device]!)),
      random.pick(this.tables),
      this.anyEntry(prefix),
    ];
    const change = random.chance(0.02)
      ? (isOn: boolean) => this.announce(prefix, !isOn)
      : this.tables.length > 0 && random.chance(0.1)
        ? (isOn: boolean) => trace.entry(isOn, table, entry)
        : (isOn: boolean) => trace.route(isOn, nameOf(device), prefix.address, prefix.length, port, prefix.length);
    change(true);
    if (undo.push(() => change(false)) > OPEN_CHANGES) undo.splice(random.below(undo.length), 1)[0]!();
  }

  private anyEntry({ address, length } = { address: 0, length: 0 }): Parameters<TraceBuilder['entry']>[2] {
    const { random } = this;
    const port = random.pick([22, 53, 80, 443]);
    return {
      priority: 1 + random.below(1000),
      permits: random.chance(0.3),
      dst: [address, 2 ** 32 - PREFIX_SIZES[length]!],
      src: random.chance(0.5) ? [0, 0] : [random.below(256) * 2 ** 24, 0xff000000],
      proto: random.pick([
        [6, 6],
        [17, 17],
        [0, 255],
      ] as const),
      sport: [0, 65535],
      dport: random.chance(0.5) ? [0, 65535] : [port, port],
    };
  }

  private announce({ address, length, origin }: Prefix, isInsertion: boolean): void {
    for (const [device, port] of this.trees[origin]!)
      this.trace.route(isInsertion, nameOf(device), address, length, port, length);
  }

  private connect(a: number, b: number): void {
    if (a === b || this.neighbours[a]!.includes(b)) return;
    for (const [from, to] of [
      [a, b],
      [b, a],
    ] as const) {
      this.neighbours[from]!.push(to);
      // A device's way in is not its way out, so two devices can send a packet back and forth.
      const [out, into] = [{ device: nameOf(from), port: nameOf(to) }, { device: nameOf(to) }];
      const table = this.tables.length < this.filteredLinks ? `${nameOf(to)}_from_${nameOf(from)}` : undefined;
      if (table) this.tables.push(table);
      const filter = table === undefined ? undefined : { filter: `${table}_in`, table };
      this.trace.link(out, filter ?? into);
      if (filter) this.trace.link(filter, into);
    }
  }
}

export function traceGenerator(hasAcls: boolean): TraceGenerator {
  return (random, scale) => {
    const backbone = new Backbone(random, hasAcls ? FILTERED_LINKS : 0);
    const prefixes = scaled(PREFIXES, scale);
    for (let learnt = 0; learnt < prefixes; learnt++) {
      if (learnt === Math.ceil(prefixes / 2)) backbone.trace.checkpoint();
      backbone.learnPrefix();
      for (let flaps = 0; flaps < 4; flaps++) backbone.flap();
    }
    return backbone.trace.finish();
  };
}
