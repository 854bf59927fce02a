// Builds the circuit that a retiming should give, from the source's gates and the cycle that each is said to work in.
// Any cycles in which no gate works before its inputs give a circuit with the same behaviour (Leiserson and Saxe,
// "Retiming Synchronous Circuitry"; for layers with controls of their own, Eckl, Madre, Zepter and Legl, "A Practical
// Approach to Multiple-Class Retiming").
//
// A register that moved forward resets to what the gates make of the source's reset values. One that moved backward has
// no reset, since no such value need exist: constants run through the layers beside it, and tell when the source's last
// register would hold a reset value, which then takes the result's place.

import { hasReset, type RegisterControl, withoutReset } from '../../design/bit-cells.js';
import type { Bit } from '../../design/module.js';
import type { ReferenceLiteral } from '../certificate.js';
import { logicOfTable, ProofGraph } from '../graph.js';
import { demand } from '../unproved.js';
import { nextState } from './source.js';

/** Gates between layers of registers. Chains of registers are given by their reset values, the earliest first. */
export interface RegisteredGates {
  /** Their nets are those of the new cells. */
  readonly layers: readonly RegisterControl[];
  readonly layersBefore: number;
  /** By the net that each drives. */
  readonly gates: ReadonlyMap<number, { readonly table: string; readonly inputs: readonly Bit[] }>;
  /** By the net that the gates read: the new cells' net from which it comes, through these registers. */
  readonly inputs: ReadonlyMap<number, { readonly from: Bit; readonly chain: string }>;
  /** The new cells' net `to` must be what these registers make of `net`. */
  readonly outputs: readonly { readonly net: Bit; readonly chain: string; readonly to: Bit }[];
}

export interface State {
  readonly control: RegisterControl;
  readonly resetValue: boolean;
  readonly next: ReferenceLiteral;
}

export class RetimedCircuit {
  readonly graph = new ProofGraph();
  /** By the names of `SignalTie`. */
  readonly signals = new Map<string, ReferenceLiteral>();
  readonly states = new Map<ReferenceLiteral, State>();
  /** By the new cells' nets that come from outside. */
  readonly inputs = new Map<Bit, ReferenceLiteral>([
    ['0', 0],
    ['1', 1],
  ]);
  readonly outputs: readonly ReferenceLiteral[];
  private readonly resetValues = new Map<string, boolean>();
  private readonly entered = new Set<string>();

  constructor(
    private readonly source: RegisteredGates,
    private readonly cycles: ReadonlyMap<number, number>,
  ) {
    this.outputs = source.outputs.map(({ net, chain }) => this.output(net, chain));
  }

  input(net: Bit): ReferenceLiteral {
    if (!this.inputs.has(net)) this.inputs.set(net, this.graph.add());
    return this.inputs.get(net)!;
  }

  private output(net: Bit, chain: string): ReferenceLiteral {
    const { layers, layersBefore } = this.source;
    const value = this.at(net, layersBefore + chain.length);
    if (!layers.slice(layersBefore, layersBefore + chain.length).some(hasReset)) return value;
    const isValid = this.constantAfter('1', chain.replaceAll('1', '0'));
    const isSet = !chain.includes('1') ? 0 : !chain.includes('0') ? isValid ^ 1 : this.constantAfter('0', chain);
    return this.gate('00011111', [value, isValid, isSet]);
  }

  private constantAfter(constant: '0' | '1', chain: string): ReferenceLiteral {
    if (chain === '') return Number(constant);
    const { layers, layersBefore } = this.source;
    return this.named(`${constant}/${chain}`, () => {
      const data = this.constantAfter(constant, chain.slice(0, -1));
      return this.register(layers[layersBefore + chain.length - 1], data, chain.endsWith('1'));
    });
  }

  private at(net: Bit, cycle: number): ReferenceLiteral {
    if (typeof net === 'string') return Number(net === '1');
    return this.named(`${net}@${cycle}`, () => {
      const { gates, inputs, layers, layersBefore } = this.source;
      const [gate, input] = [gates.get(net), inputs.get(net)];
      const first = gate ? this.cycles.get(net)! : layersBefore - input!.chain.length;
      demand(first >= 0 && cycle >= first, `net ${net} is needed in cycle ${cycle}, before it is there`);
      if (cycle === first && !gate) return this.input(input!.from);
      if (cycle === first)
        return this.gate(
          gate!.table,
          gate!.inputs.map((each) => this.at(each, cycle)),
        );
      const [layer, data] = [layers[cycle - 1], this.at(net, cycle - 1)];
      demand(layer !== undefined, `net ${net} is needed after the last cycle`);
      if (cycle > layersBefore) return this.register(withoutReset(layer), data, false);
      return this.register(layer, data, this.resetValue(net, cycle));
    });
  }

  /** What the gates make of the reset values of the source's registers that start this cycle. */
  private resetValue(net: Bit, cycle: number): boolean {
    if (typeof net === 'string') return net === '1';
    const { gates, inputs, layersBefore } = this.source;
    const [gate, key] = [gates.get(net), `${net}@${cycle}`];
    if (!gate) return inputs.get(net)!.chain.at(cycle - layersBefore - 1) === '1';
    if (!this.resetValues.has(key)) {
      const row = gate.inputs.reduce<number>((word, each, pin) => word | (+this.resetValue(each, cycle) << pin), 0);
      this.resetValues.set(key, gate.table[row] === '1');
    }
    return this.resetValues.get(key)!;
  }

  private register(control: RegisterControl, data: ReferenceLiteral, resetValue: boolean): ReferenceLiteral {
    const stored = this.graph.add();
    const selects = [...new Set(control.overrides.map(({ net }) => net))];
    const table = Array.from({ length: 4 << selects.length }, (_, row) => {
      const values = { data: () => (row & 1) > 0, stored: (row & 2) > 0, reset: resetValue };
      return Number(nextState(control, (net) => ((row >> (2 + selects.indexOf(net))) & 1) === 1, values));
    });
    const next = this.gate(table.join(''), [data, stored, ...selects.map((net) => this.input(net))]);
    if (control.asyncReset) this.input(control.asyncReset.net);
    this.states.set(stored, { control, resetValue, next });
    return stored;
  }

  private gate(table: string, inputs: readonly ReferenceLiteral[]): ReferenceLiteral {
    return this.graph.add({ logic: logicOfTable(table), inputs, role: 'variable' });
  }

  private named(name: string, make: () => ReferenceLiteral): ReferenceLiteral {
    if (!this.signals.has(name)) {
      demand(!this.entered.has(name), 'the gates form a loop');
      this.entered.add(name);
      this.signals.set(name, make());
    }
    return this.signals.get(name)!;
  }
}
