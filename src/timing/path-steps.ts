// A path of the timing graph in the design's own terms.

import type { Module } from '../design/module.js';
import { textOf } from '../design/values.js';
import type { Edge } from './delay-calculation.js';
import { edgeOfVertex, nodeOfVertex } from './design/arcs.js';
import type { Delays } from './design/delays.js';
import type { TimingGraph } from './design/graph.js';
import { instancePathOf } from './hierarchy.js';
import type { Contact } from './design/nets.js';
import type { LongestPath } from './design/paths.js';

/** A cell's output on a path, or the port or the register's pin at one of its ends. */
export interface DesignStep {
  /** The instance's name from the top down, or the port's. */
  readonly name: string;
  /** Absent at a port. */
  readonly cell?: { readonly module: Module; readonly index: number; readonly type: string; readonly pin?: string };
  /** The cell's `src` attribute. */
  readonly source?: string;
  /** The name that the user gave the net that it drives; at a path's last register, the net that this stores. */
  readonly wire?: string;
  /** Whether it is the register or the box at which the path starts or ends. */
  readonly isRegister: boolean;
  readonly edge: Edge;
  /** From the launching edge, in ns. The last step adds the setup time or the output delay. */
  readonly arrival: number;
  readonly delay: number;
}

export interface DesignPath {
  readonly steps: readonly DesignStep[];
  /** The clock that captures it, if the constraints have one. */
  readonly clock?: string;
}

export function describePath(
  graph: TimingGraph,
  delays: Delays,
  arrivals: Float64Array,
  { end: { vertex, end }, delay, allowance }: LongestPath,
): DesignPath {
  const points = delays.arcs.pathTo(vertex, arrivals).map((at) => {
    const { source, owner, place } = graph.nodes[nodeOfVertex(at)];
    const pin = source.kind === 'exact' ? source.driver.pin.name : undefined;
    const wire = graph.wireNameAt(owner ?? place);
    const port = (source.kind === 'port' && source.port) || wire || '';
    return {
      ...(owner ? describeCell(owner, pin) : { name: port }),
      wire,
      edge: edgeOfVertex(at),
      arrival: arrivals[at] * graph.derate,
    };
  });
  const { owner, pin, port = '', stored } = end!;
  const last = owner
    ? {
        ...describeCell(owner, pin?.name),
        wire: stored === undefined ? undefined : graph.wireNameAt({ ...owner, net: stored }),
      }
    : { name: port };
  const all = [...points, { ...last, edge: edgeOfVertex(vertex), arrival: delay * graph.derate }];
  const steps = all.map((step, index) => ({
    ...step,
    isRegister: 'cell' in step && (index === 0 || index === all.length - 1),
    delay: step.arrival - (all[index - 1]?.arrival ?? 0),
  }));
  return { steps, clock: allowance.capture.name || undefined };
}

function describeCell({ scope, cell: index }: Contact, pin?: string): Pick<DesignStep, 'name' | 'cell' | 'source'> {
  const { module } = scope;
  const { name, type, attributes } = module.cells.at(index);
  const source = textOf(attributes.get('src')) || undefined;
  return { name: instancePathOf(scope) + name, cell: { module, index, type, pin }, source };
}
