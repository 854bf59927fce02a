// Reads the source's registers: each must do exactly what its claim says, whichever cells it is made of.

import type { Level, RegisterControl } from '../../design/bit-cells.js';
import type { Bit } from '../../design/module.js';
import type { ModuleBits } from '../../design/module-bits.js';
import { isSet } from '../../design/values.js';
import { demand } from '../unproved.js';
import type { MovedBit, MovedRegisters } from './claims.js';

/** Between a flip-flop and the nets of its claim. */
const MOST_GATES = 16;

/** The value that a register takes at a clock edge. */
export function nextState(
  { overrides }: RegisterControl,
  valueOf: (net: number) => boolean,
  values: { data: () => boolean; stored: boolean; reset: boolean },
): boolean {
  const action = overrides.find(({ net, activeHigh }) => valueOf(net) === activeHigh)?.action;
  return action === undefined ? values.data() : action === 'hold' ? values.stored : values.reset;
}

/** The nets whose drivers go, once each is seen to be free to. */
export function freedNets(bits: ModuleBits, nets: readonly number[]): Set<number> {
  for (const net of nets) {
    const driver = bits.driverOf(net);
    demand(driver !== undefined, `net ${net} has not just one driver`);
    const { name, attributes } = bits.cellAt(driver.cell);
    demand(!isSet(attributes, 'keep'), `${name} has the attribute keep`);
  }
  const freed = new Set(nets);
  demand(freed.size === nets.length, 'a net is claimed twice');
  return freed;
}

export const netsOfRegisters = ({ registers, multiplexers }: MovedRegisters): number[] => [
  ...registers.map(([stored]) => stored),
  ...multiplexers,
];

export class SourceRegisters {
  private readonly byNet: ReadonlyMap<number, MovedBit>;

  constructor(
    private readonly bits: ModuleBits,
    private readonly claim: MovedRegisters,
  ) {
    this.byNet = new Map(claim.registers.map((register) => [register[0], register]));
  }

  /** The net from which claimed registers lead to this one, and those registers in their order. */
  chainTo(net: number): { start: number; chain: MovedBit[] } {
    const chain: MovedBit[] = [];
    for (let register; (register = this.byNet.get(net)); net = register[1]) {
      demand(chain.unshift(register) <= this.claim.layers.length, 'a chain has more registers than there are layers');
    }
    return { start: net, chain };
  }

  /** Proves that the registers are those of the layers from `first` on, and gives their reset values. */
  prove(chain: readonly MovedBit[], first: number): string {
    chain.forEach((register, index) => this.proveBit(register, this.claim.layers[first + index]));
    return chain.map(([, , value]) => value).join('');
  }

  private proveBit([stored, data, value]: MovedBit, layer: RegisterControl | undefined): void {
    const { cell, bit } = this.bits.driverOf(stored)!;
    const subject = `the register ${this.bits.cellAt(cell).name}`;
    demand(bit !== undefined && 'control' in bit, `net ${stored} comes from no register`);
    demand(layer !== undefined, `${subject} lies in no layer`);
    demand(!this.bits.isKept(stored), `${subject} has the attribute keep`);
    demand(!this.bits.hasInitialValue(stored), `${subject} has an initial value`);
    const { clock, asyncReset } = bit.control;
    demand(isSame(clock, layer.clock), `${subject} has another clock`);
    demand(isSame(asyncReset, layer.asyncReset), `${subject} has another asynchronous reset`);
    demand(!asyncReset || bit.resetValue === value, `${subject} has another reset value`);

    const variables = [...new Set([stored, data, ...layer.overrides.map(({ net }) => net)])];
    for (let row = 0; row < 2 ** variables.length; row++) {
      const valueOf = (net: Bit, depth = 0): boolean => {
        if (typeof net === 'string') return net === '1';
        if (variables.includes(net)) return ((row >> variables.indexOf(net)) & 1) === 1;
        const gate = this.bits.driverOf(net)?.bit;
        demand(gate && 'table' in gate && depth < MOST_GATES, `${subject} depends on net ${net}, too`);
        const pins = gate.inputs.reduce<number>((word, input, pin) => word | (+valueOf(input, depth + 1) << pin), 0);
        return gate.table[pins] === '1';
      };
      const next = (control: RegisterControl, from: Bit, reset: string): boolean =>
        nextState(control, valueOf, { data: () => valueOf(from), stored: valueOf(stored), reset: reset === '1' });
      const isAlike = next(bit.control, bit.data, bit.resetValue) === next(layer, data, value);
      demand(isAlike, `${subject} has another enable, reset or reset value`);
    }
  }
}

const isSame = (a?: Level, b?: Level): boolean => a?.net === b?.net && a?.activeHigh === b?.activeHigh;
