import { trimSum } from '../../arithmetic/terms.js';
import type { Net } from '../../netlist/netlist.js';
import type { ReferenceLiteral, Reference } from '../../proof/certificate.js';
import { withLiterals } from '../../proof/truncation.js';
import type { Implementation } from '../../mapping/search/implementation.js';
import type { Sum } from '../../arithmetic/sum/sum.js';
import { ReferenceWriter } from './reference.js';

/** What the checker needs to be told about an implementation. */
export interface Hints {
  readonly reference: Reference;
  readonly ties: ReadonlyMap<Net, ReferenceLiteral>;
}

export function certify(sum: Sum, { circuit, netlist, ties }: Implementation): Hints {
  const { width, signed } = sum.datapath ? { width: sum.width, signed: false } : trimSum(sum);
  // A sum that is always 0 is built without a column, but a range is proved only for one bit or more.
  const outputs = circuit.outputs.slice(0, Math.max(width, 1));
  const carried = new Map(ties.filter(([net]) => net >= netlist.inputCount));
  // The checker sees through buffers and inverters by itself.
  const known = new Set(carried.keys());
  for (const { inputs, outputs } of netlist.instances) {
    const repeats = inputs.length === 1 && (inputs[0] < netlist.inputCount || known.has(inputs[0]));
    if (repeats) for (const net of outputs) carried.delete(net);
  }
  const { truncations } = circuit;
  const dropped = (truncations ?? []).flatMap((truncation) => truncation.dropped.map(([bit]) => bit));
  const writer = new ReferenceWriter(circuit, [...outputs, ...carried.values(), ...dropped]);
  const written = withLiterals({ outputs: [], truncations }, (literal) => writer.literalOf(literal));
  return {
    ties: new Map([...carried].map(([net, literal]) => [net, writer.literalOf(literal)])),
    reference: { ...writer.finish(outputs, signed), ...(truncations && { truncations: written.truncations }) },
  };
}
