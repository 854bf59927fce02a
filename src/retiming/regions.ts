// Finds the registers that may move into each sum of a module: whole layers of them before its inputs and behind its
// outputs, and the multiplexers and bitwise gates between the outputs and the first of those.

import { type GateBit, levelsOf, type RegisterControl } from '../design/bit-cells.js';
import { type Bit, isNet } from '../design/module.js';
import { type CellBit, netsOn } from '../design/module-bits.js';
import { OPERAND_REGISTER } from '../proof/registers/product.js';
import { isSameControl, type ModuleRegisters, type Register } from './module-registers.js';
import { REASONS, type StayingRules } from './staying.js';

/** The cells of one sum, by index, and the nets by which values enter and leave them. */
export interface SumCells {
  readonly cells: ReadonlySet<number>;
  readonly inputs: readonly number[];
  readonly outputs: readonly number[];
}

/** A net of the logic, with the registers that lead to it or from it in the order of the data. */
export interface Terminal {
  readonly net: number;
  readonly chain: readonly Register[];
}

export interface RetimingRegion {
  readonly sum: SumCells;
  /** Each after those that it reads. */
  readonly gates: readonly GateBit[];
  readonly layers: readonly RegisterControl[];
  readonly layersBefore: number;
  /** The sum's first, in their order. */
  readonly inputs: readonly Terminal[];
  readonly outputs: readonly Terminal[];
  /** Why some registers next to it stay, by the nets that they drive. */
  readonly staying: ReadonlyMap<number, string>;
}

/** Between a sum and its first register. */
const MOST_GATE_LEVELS = 4;
/** Forward, one machine word holds the reset values of all layers. */
const MOST_LAYERS = 32;

export const registersIn = ({ inputs, outputs }: RetimingRegion): Register[] => [
  ...new Set([...inputs, ...outputs].flatMap(({ chain }) => chain)),
];

/** Where a terminal meets what stays. */
export const inputNet = ({ net, chain }: Terminal): number => (chain[0]?.data as number) ?? net;
export const outputNet = ({ net, chain }: Terminal): number => chain.at(-1)?.output ?? net;

export const isOperandRegister = (registers: ModuleRegisters, { cell }: Register): boolean =>
  registers.module.cells.nameAt(cell).startsWith(OPERAND_REGISTER);

/** A register between two sums goes to the one before it. */
export function findRegions(
  registers: ModuleRegisters,
  sums: readonly SumCells[],
  rules: StayingRules,
): RetimingRegion[] {
  const taken = new Set<Bit>();
  const finders = sums.map((sum) => new RegionFinder(registers, sum, rules, taken));
  for (const finder of finders) finder.takeBehind();
  const results = new Set<Bit>(finders.flatMap(({ outputs }) => outputs.map(outputNet)));
  return finders.map((finder) => finder.takeBefore(results));
}

function isConstant({ inputs, table }: GateBit): boolean {
  const isPossible = (row: number): boolean =>
    inputs.every(
      (input, pin) => ((row >> pin) & 1) === (isNet(input) ? (row >> inputs.indexOf(input)) & 1 : +(input === '1')),
    );
  return new Set([...table].filter((_, row) => isPossible(row))).size === 1;
}

class RegionFinder {
  readonly outputs: Terminal[] = [];
  private readonly gates = new Map<number, GateBit>();
  private readonly layers: RegisterControl[] = [];
  private readonly staying = new Map<number, string>();

  /** `taken` has the outputs of the registers and gates that some region has. */
  constructor(
    private readonly registers: ModuleRegisters,
    private readonly sum: SumCells,
    private readonly rules: StayingRules,
    private readonly taken: Set<Bit>,
  ) {}

  takeBehind(): void {
    const { registers, sum } = this;
    const candidates = this.gatesBehind();
    const own = new Set<Bit>([...sum.outputs, ...candidates.keys()]);
    const feeding = new Set<Bit>();
    const pending: Bit[] = [...sum.inputs, ...[...candidates.values()].flatMap(({ inputs }) => inputs)];
    // Registers that went before a product to be fused must be the ones that move.
    let previous = sum.inputs
      .flatMap((net) => registers.registerAt(net) ?? [])
      .find((each) => isOperandRegister(registers, each))?.control;

    let frontier = sum.outputs.map((net): Terminal => ({ net, chain: [] }));
    while (frontier.length > 0) {
      let layer: RegisterControl | undefined;
      const accepts = (register: Register): boolean =>
        this.accepts(register, () => {
          const { control, output } = register;
          if (layer ? !isSameControl(layer, control) : previous && !registers.follows(previous, control))
            return REASONS.control;
          const controls = levelsOf(control).map(({ net }) => net);
          for (const net of registers.fanIn([...pending.splice(0), ...controls], feeding)) feeding.add(net);
          if (feeding.has(output) || controls.some((net) => own.has(net))) return REASONS.loop;
          layer = control;
          return undefined;
        });
      /** Whether all that reads a net can move with it. */
      const known = new Map<number, boolean>();
      const passes = (net: number): boolean => {
        if (known.has(net)) return known.get(net)!;
        // Gates on a loop do not.
        known.set(net, false);
        const readers = this.readersOf(net);
        const fed = readers.flatMap((reader) => this.registerFedBy(net, reader) ?? []);
        const gates = readers.filter(
          ({ bit }) => bit && this.layers.length === 0 && candidates.has(bit.output) && passes(bit.output),
        );
        for (const { cell } of readers.filter(({ cell, bit }) => !bit && registers.isStorage(cell))) {
          for (const stored of netsOn(registers.cellAt(cell), true).filter(isNet))
            this.staying.set(stored, REASONS.kind);
        }
        const isRead = registers.isSeen(net) || readers.length === 0 || fed.length + gates.length < readers.length;
        const moving = fed.filter((register) =>
          isRead ? this.accepts(register, () => REASONS.read) : accepts(register),
        );
        const result = !isRead && moving.length === fed.length && this.layers.length < MOST_LAYERS;
        if (!result) for (const { output } of moving) this.staying.set(output, REASONS.read);
        return known.set(net, result).get(net)!;
      };

      const next: Terminal[] = [];
      for (const terminal of frontier) {
        const net = outputNet(terminal);
        if (!passes(net)) this.outputs.push(terminal);
        for (const reader of passes(net) ? this.readersOf(net) : []) {
          const { output } = this.registerFedBy(net, reader) ?? reader.bit!;
          if (this.taken.has(output)) continue;
          this.taken.add(output);
          if (!candidates.has(output))
            next.push({ ...terminal, chain: [...terminal.chain, registers.registerAt(output)!] });
          else {
            this.gates.set(output, candidates.get(output)!);
            frontier.push({ net: output, chain: [] });
          }
        }
      }
      if (next.length > 0) this.layers.push((previous = layer!));
      for (const terminal of next) own.add(outputNet(terminal));
      frontier = next;
    }
  }

  /** `results` are the nets that any region gives, whose timing will change. */
  takeBefore(results: ReadonlySet<Bit>): RetimingRegion {
    const { registers, sum, layers } = this;
    const made = new Set<Bit>([...sum.outputs, ...this.gates.keys()]);
    const sides = [...this.gates.values()]
      .flatMap(({ inputs }) => inputs.filter(isNet))
      .filter((net) => !made.has(net));
    const inputs = [...new Set([...sum.inputs, ...sides])].map((net) => ({ net, chain: [] as Register[] }));
    const layersAfter = layers.length;
    const clear = new Set<Bit>();

    for (let frontier = inputs; frontier.length > 0 && layers.length < MOST_LAYERS;) {
      let layer: RegisterControl | undefined;
      const candidates = frontier.flatMap((terminal) => {
        const register = registers.registerAt(inputNet(terminal));
        return register && isNet(register.data) ? { terminal, register } : [];
      });
      candidates.sort((a, b) => +isOperandRegister(registers, b.register) - +isOperandRegister(registers, a.register));
      const moving = candidates.filter(({ terminal: { chain }, register }) =>
        this.accepts(register, () => {
          const { output, control, data } = register;
          const isInside = (reader: CellBit): boolean =>
            chain.length > 0
              ? this.registerFedBy(output, reader) === chain[0]
              : this.gates.has(reader.bit?.output ?? -1);
          if (results.has(data)) return made.has(data) ? REASONS.loop : REASONS.taken;
          if (registers.isSeen(output) || !this.readersOf(output, chain.length === 0).every(isInside))
            return REASONS.read;
          if (layer ? !isSameControl(layer, control) : layers[0] && !registers.follows(control, layers[0]))
            return REASONS.control;
          const fanIn = registers.fanIn([data, ...levelsOf(control).map(({ net }) => net)], clear);
          if (fanIn.some((net) => results.has(net)))
            return fanIn.some((net) => made.has(net)) ? REASONS.loop : REASONS.taken;
          for (const net of fanIn) clear.add(net);
          layer = control;
          return undefined;
        }),
      );
      for (const { terminal, register } of moving) {
        terminal.chain.unshift(register);
        this.taken.add(register.output);
      }
      if (layer) layers.unshift(layer);
      frontier = moving.map(({ terminal }) => terminal);
    }
    const region = {
      sum,
      gates: this.sortedGates(),
      layers,
      layersBefore: layers.length - layersAfter,
      inputs,
      outputs: this.outputs,
    };
    const moved = new Set(registersIn({ ...region, staying: this.staying }).map(({ output }) => output));
    return { ...region, staying: new Map([...this.staying].filter(([net]) => !moved.has(net))) };
  }

  /** Notes the reason if it has one. The first reason that is found for a register stands. */
  private accepts(register: Register, reasonHere: () => string | undefined): boolean {
    const { registers } = this;
    const isFree = isOperandRegister(registers, register);
    const reason = this.taken.has(register.output)
      ? REASONS.taken
      : ((isFree ? undefined : this.rules.reasonFor(registers, register)) ?? reasonHere());
    if (reason && !this.staying.has(register.output)) this.staying.set(register.output, reason);
    return !reason;
  }

  /** But for the sum's own cells, and for the multiplexer by which a register holds its value. */
  private readersOf(net: number, butSum = !this.registers.registerAt(net)): CellBit[] {
    const holding = this.registers.registerAt(net)?.multiplexers ?? [];
    return this.registers
      .readersOf(net)
      .filter(({ cell, bit }) => !(butSum && this.sum.cells.has(cell)) && !holding.includes(bit?.output ?? -1));
  }

  private registerFedBy(net: number, reader: CellBit): Register | undefined {
    const register = this.registers.registerOf(reader);
    return register?.data === net && levelsOf(register.control).every((level) => level.net !== net)
      ? register
      : undefined;
  }

  /** The gates that might lie between the sum and registers. */
  private gatesBehind(): Map<number, GateBit> {
    const gates = new Map<number, GateBit>();
    for (let level = 0, nets = this.sum.outputs; level < MOST_GATE_LEVELS; level++) {
      nets = nets.flatMap((net) =>
        this.readersOf(net).flatMap((reader) => {
          const { cell, bit } = reader;
          if (!bit || !('table' in bit) || gates.has(bit.output) || this.taken.has(bit.output)) return [];
          if (this.registers.registerOf(reader) || this.registers.hasKeep(cell, bit.output) || isConstant(bit))
            return [];
          gates.set(bit.output, bit);
          return bit.output;
        }),
      );
    }
    return gates;
  }

  private sortedGates(): GateBit[] {
    const sorted = new Set<GateBit>();
    const visit = (net: Bit): void => {
      const gate = this.gates.get(net as number);
      if (!gate || sorted.has(gate)) return;
      gate.inputs.forEach(visit);
      sorted.add(gate);
    };
    for (const net of this.gates.keys()) visit(net);
    return [...sorted];
  }
}
