import { Packing } from '../../engines/shared/elements/packing.js';
import type { Layout, Match } from '../../engines/shared/elements/types.js';
import { ChildIndex } from '../../engines/shared/lattice/child-index.js';
import { ElementStore, TOP } from '../../engines/shared/lattice/element-store.js';
import { IntList } from '../../engines/shared/tables/arrays.js';

const NO_ENTRY = -1;

/** Numbered items by where their matches lie, so that a rule meets only those near it. */
export class MatchIndex {
  readonly store: ElementStore;
  private readonly index: ChildIndex;
  /** Each element has a linked list of entries, latest first. An entry is an item, then the entry before it. */
  private readonly latest = new IntList();
  private readonly entries = new IntList();

  constructor(layout: Layout) {
    this.store = new ElementStore(new Packing(layout));
    this.index = new ChildIndex(this.store);
  }

  add(element: number, item: number): void {
    const { latest, entries } = this;
    while (latest.length <= element) latest.push(NO_ENTRY);
    if (latest.items[element] === NO_ENTRY) this.index.add(TOP, element);
    entries.push(item);
    entries.push(latest.items[element]!);
    latest.items[element] = entries.length - 2;
  }

  /** Leaves in `found` the added elements that overlap this one. */
  overlapping(element: number, found: IntList): IntList {
    found.length = 0;
    this.index.collect(TOP, element, found);
    const { items, length } = found;
    found.length = 0;
    for (let i = 0; i < length; i++) if (this.store.relate(element, items[i]!) !== 0) items[found.length++] = items[i]!;
    return found;
  }

  /** The items that were added with any of these elements, ascending. */
  itemsAt(elements: Iterable<number>): number[] {
    const items = new Set<number>();
    const entries = this.entries.items;
    for (const element of elements)
      for (let entry = this.latest.items[element]!; entry !== NO_ENTRY; entry = entries[entry + 1]!)
        items.add(entries[entry]!);
    return [...items].sort((a, b) => a - b);
  }

  near(matches: readonly Match[]): number[] {
    return this.itemsAt(
      matches.flatMap((match) => [...this.overlapping(this.store.internMatch(match), new IntList()).view()]),
    );
  }
}
