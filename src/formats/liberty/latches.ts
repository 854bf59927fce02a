// The latches and three-state buffers of a library. Few designs need them, so they are read on request.
import { InputError } from '../../support/errors.js';
import { evaluateFunction, scopeOf } from './expression.js';
import { readLibertyFile } from './file.js';
import { describeFlipFlop } from './flip-flop.js';
import type { Header } from './header.js';
import type { Control, FlipFlop, Technology } from './library.js';
import { listPins, type PinSyntax } from './pins.js';
import type { LibertyGroup } from './syntax.js';

export type LatchOrBuffer =
  /** The latch's `clock` is the pin that makes it transparent. */
  | { readonly cell: string; readonly latch: FlipFlop }
  | { readonly cell: string; readonly data: Control; readonly enable: Control; readonly output: string };

/** Those that are allowed, in the files' order. */
export function readLatchesAndBuffers({ library, forbidden }: Technology): LatchOrBuffer[] {
  const interpret = ({ library }: Header) => library.all('cell').flatMap((cell) => describeCell(cell, library));
  const isAllowed = (found: LatchOrBuffer): boolean => {
    const cell = library.cells.get(found.cell);
    return (
      !!cell && !forbidden.includes(cell.name) && cell.unfit === ('latch' in found ? undefined : 'three-state output')
    );
  };
  return [...new Set(library.sources.map(({ file }) => file))]
    .flatMap((file) => readLibertyFile(file, { kind: 'latches', groups: ['latch'], interpret }).parts.flat())
    .filter(isAllowed);
}

function describeCell(group: LibertyGroup, library: LibertyGroup): LatchOrBuffer[] {
  try {
    const pins = listPins(group, library);
    const inputs = pins.filter(({ direction }) => direction === 'input').map(({ name }) => name);
    const outputs = pins.filter(({ direction }) => direction === 'output');
    const state = group.first('latch');
    if (!state)
      return inputs.length === 2 && outputs.length === 1 ? describeBuffer(group.name, inputs, outputs[0]) : [];
    // A latch group says in other words what a flip-flop's does.
    state.attributes.set('clocked_on', state.text('enable') ?? '').set('next_state', state.text('data_in') ?? '');
    const latch = describeFlipFlop(state, inputs, outputs);
    return latch && !latch.enable ? [{ cell: group.name, latch }] : [];
  } catch (error) {
    // Reading the library has warned of such a cell already.
    if (error instanceof InputError) return [];
    throw error;
  }
}

function describeBuffer(cell: string, inputs: readonly string[], output: PinSyntax): LatchOrBuffer[] {
  if (!output.text('three_state')) return [];
  const scope = scopeOf(inputs);
  const [data, floats] = ['function', 'three_state'].map((attribute): Control | undefined => {
    const truth = evaluateFunction(output.holder(attribute), attribute, scope);
    const pin = inputs.find((name) => [truth, truth ^ scope.ones].includes(scope.truthOf(name)!));
    return pin === undefined ? undefined : { pin, activeHigh: scope.truthOf(pin) === truth };
  });
  if (!data || !floats || data.pin === floats.pin) return [];
  return [{ cell, data, enable: { pin: floats.pin, activeHigh: !floats.activeHigh }, output: output.name }];
}
