import { buildLattice } from '../engines/build-lattice.js';
import type { Limits } from '../rules/model/limits.js';
import { describeMatch } from '../rules/model/values/format-value.js';
import { type EngineRules, workloadOf } from '../rules/model/workload.js';

export interface DiagramNode {
  readonly id: number;
  /** The constrained fields, each as `name=value`. */
  readonly element: readonly string[];
  readonly cardinality: string;
  readonly empty: boolean;
  readonly children: readonly number[];
  /** The lines of the rules with exactly this match. */
  readonly lines: readonly number[];
}

export const MOST_NODES_TO_DRAW = 500;

/** A rule set's Hasse diagram. */
export function diagram(
  ruleSet: EngineRules,
  options: Partial<Limits> & { readonly chain?: string } = {},
): DiagramNode[] {
  const { matches } = workloadOf(ruleSet, options.chain, options.maxRules);
  const lattice = buildLattice(matches, { engine: 'sharp-pec', maxPecs: options.maxPecs ?? MOST_NODES_TO_DRAW });
  const lines = Array.from({ length: lattice.size }, (): number[] => []);
  for (const rule of ruleSet.rules) for (const match of rule.matches) lines[lattice.indexOf(match)]?.push(rule.line);
  return lines.map((own, id) => ({
    id,
    element: describeMatch(ruleSet.layout, lattice.element(id)),
    cardinality: lattice.cardinality(id).toString(),
    empty: lattice.isEmpty(id),
    children: lattice.children(id).sort((a, b) => a - b),
    lines: own,
  }));
}

/** Graphviz reads backslashes and HTML entities inside quotes. */
function dotText(text: string): string {
  return text
    .replace(/["\\]/g, '\\$&')
    .replaceAll('&', '&amp;')
    .replace(/\p{Cc}/gu, ' ');
}

export function toDot(nodes: readonly DiagramNode[]): string {
  const statements = nodes.flatMap(({ id, element, cardinality, empty, children, lines }) => {
    const label = [
      ...(element.length > 0 ? element : ['any']),
      ...(lines.length > 0 ? [`line ${lines.join(', ')}`] : []),
      empty ? '0 packets (empty)' : `${cardinality} packets`,
    ];
    const style = empty ? ', style="rounded,dashed,filled", fillcolor="#fde2e2", color="#b42318"' : '';
    return [
      `n${id} [label="${label.map(dotText).join('\\n')}"${style}];`,
      ...children.map((child) => `n${id} -> n${child};`),
    ];
  });
  const defaults = ['node [shape=box, style=rounded, fontname="Helvetica", fontsize=10];', 'edge [arrowhead=none];'];
  return `digraph lattice {\n${[...defaults, ...statements].map((line) => `  ${line}\n`).join('')}}\n`;
}

export async function toSvg(nodes: readonly DiagramNode[]): Promise<string> {
  const { instance } = await import('@viz-js/viz');
  return (await instance()).renderString(toDot(nodes), { format: 'svg' });
}
