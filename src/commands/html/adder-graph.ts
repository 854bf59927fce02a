// The final adder as papers draw it: a node wherever a column takes something from another, and a line for what it
// takes. This needs no knowledge of the adder's kind, so carry-select and conditional-sum adders are drawn alike.
import { signalOf, type Circuit, type MacroKind, type Signal } from '../../arithmetic/circuit.js';
import { liveMacros } from '../../arithmetic/fanout.js';

export interface GraphPlace {
  readonly column: number;
  /** 0 for the adder's inputs. */
  readonly level: number;
}

export interface AdderNode extends GraphPlace {
  /** `group` also passes a propagate signal on; `select` holds a multiplexer. */
  readonly kind: 'carry' | 'group' | 'select' | 'full adder';
}

export interface AdderGraph {
  readonly nodes: readonly AdderNode[];
  readonly edges: readonly { readonly from: GraphPlace; readonly to: GraphPlace }[];
  readonly levels: number;
}

const keyOf = ({ column, level }: GraphPlace): string => `${column} ${level}`;

export function adderGraphOf(circuit: Circuit): AdderGraph {
  const places = new Map<Signal, GraphPlace>();
  const kinds = new Map<string, { place: GraphPlace; macros: MacroKind[] }>();
  const edges = new Map<string, AdderGraph['edges'][number]>();
  const results = circuit.outputs.map(signalOf);
  for (const macro of liveMacros(circuit).filter(({ stage }) => stage === 'adder')) {
    const { kind, inputs, outputs } = macro;
    const sources = inputs.flatMap((input) => places.get(signalOf(input)) ?? []);
    // The gates that select a sum may bear the column of the carry that they stand for, which is one lower.
    const selected = kind === 'mux' ? results.indexOf(outputs[0]) : -1;
    const column = Math.max(macro.column, selected, ...sources.map((source) => source.column));
    const foreign = sources.filter((source) => source.column !== column);
    // A sum bit's XOR with the carry from next door is implied, as in the papers.
    const isSum = (kind === 'xor' || kind === 'xor3') && foreign.every((source) => source.column === column - 1);
    const isNode = foreign.length > 0 && !isSum;
    const place = { column, level: Math.max(0, ...sources.map(({ level }) => level)) + Number(isNode) };
    for (const output of outputs) places.set(output, place);
    if (!isNode) continue;
    kinds.set(keyOf(place), { place, macros: [...(kinds.get(keyOf(place))?.macros ?? []), kind] });
    for (const from of foreign) edges.set(`${keyOf(from)} ${keyOf(place)}`, { from, to: place });
  }
  const nodes = [...kinds.values()].map(({ place, macros }) => ({ ...place, kind: kindOf(macros) }));
  return { nodes, edges: [...edges.values()], levels: nodes.reduce((most, { level }) => Math.max(most, level), 0) };
}

function kindOf(macros: readonly MacroKind[]): AdderNode['kind'] {
  if (macros.includes('mux')) return 'select';
  if (macros.includes('fullAdder') || macros.includes('halfAdder')) return 'full adder';
  return macros.length > 1 ? 'group' : 'carry';
}
