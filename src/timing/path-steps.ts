// A path of the timing graph in the design's own terms.

import type { Module } from '../design/module.js';
import { textOf } from '../design/values.js';
import type { PathEnd, PathPoint } from './analysis/arrivals.js';
import { type Edge, EDGES } from './delay-calculation.js';
import type { FlatDesign } from './design/flat-design.js';
import { NONE, WIRE } from './graph/cell-model.js';
import type { GraphPin, TimingNode } from './graph/graph.js';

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

/** Without `end`, the steps stop at the last point. */
export function describeSteps(flat: FlatDesign, points: readonly PathPoint[], end?: PathEnd): DesignStep[] {
  const { graph } = flat;
  const isWire = ({ pin }: PathPoint): boolean => pin !== NONE && graph.modelOf(graph.instanceOf(pin)) === WIRE;
  const all = points
    .filter((point) => !isWire(point))
    .map(({ node, pin, arc, edge, arrival }) => ({
      ...describePin(flat, pin, node),
      isRegister: arc?.role === 'launch' || arc?.role === 'latch',
      edge,
      arrival,
    }));
  if (end) {
    const { pin, edge, arrival, tail, terminal } = end;
    const { stores } = graph.pinModel(pin);
    const outputs = graph
      .modelOf(graph.instanceOf(pin))!
      .pins.flatMap(({ isOutput }, slot) =>
        isOutput && (stores === NONE || stores === slot) ? graph.nodeOf(graph.beside(pin, slot)) : [],
      );
    const stored =
      flat.portAt(pin) === undefined ? outputs.find((node) => flat.segmentsOf(node).length > 0) : undefined;
    all.push({
      ...describePin(flat, pin, stored),
      isRegister: terminal.check !== undefined,
      edge,
      arrival: arrival + tail,
    });
  }
  return all.map((step, index) => ({
    ...step,
    isRegister: step.isRegister && step.cell !== undefined,
    edge: EDGES[step.edge],
    delay: step.arrival - (all[index - 1]?.arrival ?? 0),
  }));
}

function describePin(
  flat: FlatDesign,
  pin: GraphPin,
  node?: TimingNode,
): Pick<DesignStep, 'name' | 'cell' | 'source' | 'wire'> {
  const { graph } = flat;
  const wire = node === undefined ? undefined : flat.wireNameAt(node);
  const owner = pin === NONE ? undefined : flat.cellOf(graph.instanceOf(pin));
  if (!owner) return { name: flat.portAt(pin) ?? wire ?? '', wire };
  const [{ module, path }, index] = [owner.scope, owner.cell];
  const { name, type, attributes } = module.cells.at(index);
  const source = textOf(attributes.get('src')) || undefined;
  return {
    name: [...path, name].join('/'),
    cell: { module, index, type, pin: graph.pinModel(pin).name || undefined },
    source,
    wire,
  };
}
