import { ChildIndex } from '../shared/lattice/child-index.js';
import { AROUND, type ElementStore, INSIDE, TOP } from '../shared/lattice/element-store.js';
import { IntList } from '../shared/tables/arrays.js';

const FRAME = 4;
const [NODE, PARENT, GAMMA_START, NEXT] = [0, 1, 2, 3];

/** The paper's Algorithm 2, with its recursion on an explicit stack: a lattice can be as deep as its input is long. */
export class HasseDiagram {
  readonly edges: ChildIndex;
  private readonly frames = new IntList();
  /** Each frame's overlapping children. `~child` lies inside the node; the others give way to their intersections. */
  private readonly gamma = new IntList();

  /** `onAttach` hears of every new node, after all the new nodes below it. */
  constructor(
    private readonly store: ElementStore,
    private readonly onAttach: (node: number, parent: number) => void,
  ) {
    this.edges = new ChildIndex(store);
  }

  insertNode(node: number): void {
    const { frames, gamma, store } = this;
    this.descend(TOP, node);
    while (frames.length > 0) {
      const frame = frames.length - FRAME;
      const next = frames.items[frame + NEXT]!++;
      if (next === gamma.length) {
        this.attach(frame);
        continue;
      }
      const child = gamma.items[next]!;
      if (child < 0) continue;
      const firstNew = store.count;
      const meet = store.meet(frames.items[frame + NODE]!, child);
      gamma.items[next] = meet;
      if (meet === firstNew) this.descend(child, meet);
    }
  }

  /** Goes down to the smallest element around `node`, and opens a frame with its children that overlap `node`. */
  private descend(start: number, node: number): void {
    const { frames, gamma, store } = this;
    const gammaStart = gamma.length;
    let parent = start;
    for (let deeper = true; deeper; ) {
      deeper = false;
      this.edges.collect(parent, node, gamma);
      let kept = gammaStart;
      for (let i = gammaStart; i < gamma.length; i++) {
        const child = gamma.items[i]!;
        const relation = store.relate(node, child);
        if (relation & INSIDE) {
          parent = child;
          kept = gammaStart;
          deeper = true;
          break;
        }
        if (relation !== 0) gamma.items[kept++] = relation & AROUND ? ~child : child;
      }
      gamma.length = kept;
    }
    frames.push(node);
    frames.push(parent);
    frames.push(gammaStart);
    frames.push(gammaStart);
  }

  private attach(frame: number): void {
    const { frames, gamma, edges } = this;
    const node = frames.items[frame + NODE]!;
    const parent = frames.items[frame + PARENT]!;
    const gammaStart = frames.items[frame + GAMMA_START]!;
    // Former siblings are incomparable with every other child, so they are maximal without a test.
    for (let i = gammaStart; i < gamma.length; i++) {
      if (gamma.items[i]! >= 0) continue;
      edges.remove(parent, ~gamma.items[i]!);
      edges.add(node, ~gamma.items[i]!);
    }
    for (let i = gammaStart; i < gamma.length; i++) {
      if (gamma.items[i]! >= 0) edges.addIfMaximal(node, gamma.items[i]!);
    }
    edges.add(parent, node);
    gamma.length = gammaStart;
    frames.length = frame;
    this.onAttach(node, parent);
  }
}
