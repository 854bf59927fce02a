// Buffer trees on the nets of a design that exceed a slew, load or fan-out limit. The optimiser heeds those limits too,
// but only as a price, and it cannot part the readers that lie outside its module. It sizes these trees afterwards.

import type { Design } from '../../design/design.js';
import {
  type Module,
  type ModuleCell,
  type ModuleEdit,
  NO_VALUES,
  scalarWire,
  type Wire,
} from '../../design/module.js';
import { cellsThatAre } from '../../formats/liberty/defaults.js';
import type { Cell, Technology } from '../../formats/liberty/library.js';
import { moduleCellOf } from '../../netlist/module-cell.js';
import { greatest, least, leastBy } from '../../support/extremes.js';
import { groupBy } from '../../support/groups.js';
import { drive, EDGES } from '../../timing/delay-calculation.js';
import type { LimitViolation, Timer } from '../../timing/timer.js';
import { sumOfCell } from '../splice.js';
import { type ModuleNet, NetReaders, type Reader } from './net-readers.js';
import { CLOSURE } from './parameters.js';

/** A reader of the module's, or one of the new buffers. */
interface Sink extends Pick<Reader, 'load' | 'sinks' | 'maxTransition'> {
  connect(net: number): void;
}

/** Whatever the limits allow. Until then, timing would say little. */
export function bufferWideNets(timer: Timer): void {
  bufferNets(timer, () => timer.wideNets(CLOSURE.buffering.wideFanout));
}

export function bufferOverloadedNets(timer: Timer): void {
  bufferNets(timer, () => timer.violations());
}

/** Goes on while that lessens the excess. What is left, such as an output's load that no cell can drive, stays. */
function bufferNets({ design, technology }: Timer, findViolations: () => LimitViolation[]): void {
  const excessOf = (violations: readonly LimitViolation[]): number =>
    violations.reduce((total, { value, allowed }) => total + value / allowed - 1, 0);
  let violations = findViolations();
  for (let round = 0; round < CLOSURE.buffering.mostRounds && violations.length > 0; round++) {
    const [checkpoint, excess] = [design.checkpoint(), excessOf(violations)];
    const readers = new NetReaders(design, technology);
    // A net may run through several modules. The one where it has the most readers gets the tree.
    const widest = violations.map((net) => leastBy(readers.partsOf(net), (part) => -readers.of(part).length)!);
    addBufferTrees(design, widest, readers, technology);
    violations = findViolations();
    if (excessOf(violations) >= excess) return design.undoTo(checkpoint);
  }
}

/** Puts the readers of each net behind buffers. */
function addBufferTrees(design: Design, nets: readonly ModuleNet[], readers: NetReaders, technology: Technology): void {
  const edits = groupBy(nets, ({ module }) => module.name).map((own) => {
    const trees = new TreeBuilder(own[0].module, technology);
    for (const net of new Set(own.map((each) => each.net))) trees.add(net, readers.of({ module: own[0].module, net }));
    return [own[0].module.name, trees.edit()] as const;
  });
  design.apply(new Map(edits));
}

class TreeBuilder {
  private readonly rewired = new Map<number, ModuleCell>();
  private readonly buffers: ModuleCell[] = [];
  private readonly wires: Wire[] = [];
  /** A library without buffers has two inverters stand for one. */
  private readonly repeaters: readonly Cell[];
  private readonly stages: number;

  constructor(
    private readonly module: Module,
    private readonly technology: Technology,
  ) {
    const buffers = cellsThatAre('buffer', technology.usable);
    [this.repeaters, this.stages] =
      buffers.length > 0 ? [buffers, 1] : [cellsThatAre('inverter', technology.usable), 2];
  }

  add(net: number, readers: readonly Reader[]): void {
    if (readers.length < 2) return;
    let sinks = readers.map((reader): Sink => ({ ...reader, connect: (to) => this.rewire(reader, to) }));
    // Copies of a sum stay alike only if none shares a leaf with another.
    const bySum = groupBy(sinks, (_, at) => sumOfCell(this.module.cells.nameAt(readers[at].cell)));
    const apart = [...bySum.filter(({ length }) => length > 1), bySum.filter(({ length }) => length === 1).flat()];
    sinks = apart.flatMap((own) => this.groupsOf(own)).map((group) => this.bufferFor(group));
    while (!this.fit(sinks)) {
      const groups = this.groupsOf(sinks);
      if (groups.length === sinks.length) break;
      sinks = groups.map((group) => this.bufferFor(group));
    }
    for (const sink of sinks) sink.connect(net);
  }

  edit(): ModuleEdit {
    const addedCells = [...this.rewired.values(), ...this.buffers];
    return { removedCells: new Set(this.rewired.keys()), addedCells, addedWires: this.wires, aliases: new Map() };
  }

  /** Runs of neighbours, as even as they come, each of which one buffer can drive. */
  private groupsOf(sinks: readonly Sink[]): Sink[][] {
    const split = (size: number): Sink[][] => groupBy(sinks, (_, at) => Math.floor(at / size));
    let size = Math.min(sinks.length, CLOSURE.buffering.mostSinks);
    while (size > 1 && !split(size).every((group) => this.fit(group))) size--;
    return split(Math.ceil(sinks.length / Math.ceil(sinks.length / size)));
  }

  private fit(group: readonly Sink[]): boolean {
    const { maxFanout = Infinity } = this.technology;
    const count = group.reduce((total, { sinks }) => total + sinks, 0);
    return group.length <= CLOSURE.buffering.mostSinks && count <= maxFanout && this.ableToDrive(group).length > 0;
  }

  private ableToDrive(group: readonly Sink[]): Cell[] {
    const { usedShare } = CLOSURE.buffering;
    const [load, { maxCapacitance = Infinity }] = [loadOf(group), this.technology];
    const limit = least([this.technology.maxTransition ?? Infinity, ...group.map((sink) => sink.maxTransition)]);
    return this.repeaters.filter(({ outputs: [pin] }) => {
      const slew = greatest(EDGES.map((edge) => drive(pin, edge, load).slew));
      const allowed = Math.min(limit, pin.maxTransition ?? Infinity);
      return (
        slew <= usedShare * allowed && load <= usedShare * Math.min(maxCapacitance, pin.maxCapacitance ?? Infinity)
      );
    });
  }

  private bufferFor(group: readonly Sink[]): Sink {
    const slewOf = ({ outputs: [pin] }: Cell): number =>
      greatest(EDGES.map((edge) => drive(pin, edge, loadOf(group)).slew));
    const able = this.ableToDrive(group);
    const cell = leastBy(able, (each) => each.area ** 2 * slewOf(each)) ?? leastBy(this.repeaters, slewOf)!;
    let sinks = group;
    for (let stage = 0; stage < this.stages; stage++) {
      const output = this.module.netLimit + this.wires.length;
      const name = `$mulsmith$buffer$${output}`;
      this.wires.push(scalarWire(`${name}$net`, output));
      for (const sink of sinks) sink.connect(output);
      const { riseCapacitance, fallCapacitance, maxTransition = Infinity } = cell.inputs[0];
      const load = Math.max(riseCapacitance, fallCapacitance) + this.technology.wireCapacitance;
      const connect = (input: number): void => {
        const instance = { cell: cell.name, inputs: [input], outputs: [output] };
        this.buffers.push(moduleCellOf(instance, this.technology.library, name, NO_VALUES, (net) => net));
      };
      sinks = [{ load, sinks: 1, maxTransition, connect }];
    }
    return sinks[0];
  }

  private rewire({ cell: id, pin, bit }: Reader, net: number): void {
    const cell = this.rewired.get(id) ?? this.module.cells.at(id);
    const connections = new Map(cell.connections).set(pin, cell.connections.get(pin)!.with(bit, net));
    this.rewired.set(id, { ...cell, connections });
  }
}

const loadOf = (group: readonly Sink[]): number => group.reduce((total, { load }) => total + load, 0);
