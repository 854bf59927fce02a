// Gives the logic its registers, once each cell has its cycle.
//
// A register that has moved forward resets to what the logic makes of the old reset values. For one that has moved
// backward no such value need exist, so it has no reset. One flip-flop for each layer then tells whether the result is
// valid, and one gate on each output gives the reset value while it is not. That is also smaller and faster than a
// reset on every register.

import type { Technology } from '../formats/liberty/library.js';
import { hasReset, type RegisterControl, withoutReset } from '../design/bit-cells.js';
import { type GateNetlist, type Net, OPEN } from '../netlist/netlist.js';
import { netSimulator } from '../netlist/simulate.js';
import type { NetOrConstant } from './gate-builder.js';
import { type PipelineInstance, RegisterBuilder } from './register-builder.js';
import { inputCycles, type RegisteredLogic } from './registered-logic.js';

/** What a net carries: a net of the logic as some cycle has it, or a constant after some layers behind the logic. */
export type Meaning = { readonly inverted: boolean } & (
  { readonly net: Net; readonly cycle: number } | { readonly constant: '0' | '1'; readonly chain: string }
);

export interface CutNetlist {
  readonly netlist: GateNetlist<PipelineInstance>;
  /** For the checker. Not every net has one. */
  readonly meanings: ReadonlyMap<Net, Meaning>;
}

/** `cycles` is by instance of the logic. */
export function insertRegisters(
  source: RegisteredLogic,
  cycles: readonly number[],
  technology: Technology,
): CutNetlist {
  const { logic, layers, layersBefore, before, after, controlCount } = source;
  const builder = new RegisterBuilder(technology, logic.inputCount, logic.inputCount + controlCount);
  const meanings = new Map<Net, Meaning>();
  // Bit k of each word is for layer k. There are more than 32 layers only where all reset alike.
  const resetWords = netSimulator(
    logic,
    technology.library,
  )(
    before.map((chain) =>
      [...chain].reduce((word, value, at) => word | (+value << (layersBefore - chain.length + at)), 0),
    ),
  );

  /** By net of the logic: its nets from its own cycle on. */
  const chains = inputCycles(source).map(
    (cycle, net) => ({ cycle, nets: [net], stage: 'recode', column: net }) as Chain,
  );
  chains.forEach(({ cycle }, net) => meanings.set(net, { net, cycle, inverted: false }));
  const store = (control: RegisterControl, data: NetOrConstant, value: boolean, meaning: Meaning): Net => {
    const nets = builder.register(control, data, value);
    for (const [net, inverted] of nets) meanings.set(net, { ...meaning, inverted });
    return nets.at(-1)![0];
  };
  const netAt = (net: Net, wanted: number): Net => {
    const { cycle: first, nets, stage, column, place } = chains[net];
    for (let cycle = first + nets.length; cycle <= wanted; cycle++) {
      const isForward = cycle <= layersBefore;
      const control = isForward ? layers[cycle - 1] : withoutReset(layers[cycle - 1]);
      const value = isForward && hasReset(control) && ((resetWords[net] >> (cycle - 1)) & 1) === 1;
      builder.label = { stage, column, place, cycle, role: 'register' };
      nets.push(store(control, nets.at(-1)!, value, { net, cycle, inverted: false }));
    }
    return nets[wanted - first];
  };

  logic.instances.forEach(({ cell, stage, column, place, isPart, ...pins }, index) => {
    const cycle = cycles[index];
    const inputs = pins.inputs.map((net) => netAt(net, cycle));
    const outputs = pins.outputs.map((net) => {
      if (net === OPEN) return OPEN;
      chains[net] = { cycle, nets: [builder.netCount], stage, column, place };
      if (!isPart) meanings.set(builder.netCount, { net, cycle, inverted: false });
      return builder.netCount++;
    });
    builder.label = { stage, column, place, cycle };
    builder.add(cell, inputs, outputs);
  });

  const constants = new Map<string, Net>();
  const constantAfter = (constant: '0' | '1', chain: string): NetOrConstant => {
    if (chain === '') return constant;
    if (!constants.has(constant + chain)) {
      const [data, cycle] = [constantAfter(constant, chain.slice(0, -1)), layersBefore + chain.length];
      builder.label = { stage: 'adder', column: 0, cycle, role: 'register' };
      constants.set(
        constant + chain,
        store(layers[cycle - 1], data, chain.endsWith('1'), { constant, chain, inverted: false }),
      );
    }
    return constants.get(constant + chain)!;
  };
  const outputs = logic.outputs.map((net, bit): NetOrConstant => {
    const [chain, cycle] = [after[bit], layersBefore + after[bit].length];
    const value = typeof net === 'number' ? netAt(net, cycle) : net;
    if (!layers.slice(layersBefore, cycle).some(hasReset)) return value;
    const isValid = constantAfter('1', '0'.repeat(chain.length));
    const isMixed = chain.includes('0') && chain.includes('1');
    const reset = isMixed ? constantAfter('0', chain) : (chain[0] as NetOrConstant);
    builder.label = { stage: 'adder', column: bit, cycle, role: 'register' };
    return builder.gate([value, reset, isValid], ([x, r, valid]) => (isMixed ? (x && valid) || r : valid ? x : r));
  });
  return { netlist: builder.finish(outputs), meanings };
}

interface Chain extends Pick<PipelineInstance, 'cycle' | 'stage' | 'column' | 'place'> {
  readonly nets: Net[];
}
