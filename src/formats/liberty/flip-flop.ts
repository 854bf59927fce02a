// Recognises plain flip-flops by the truth tables of their ff group.
import { evaluateFunction, namesIn, scopeOf, type PinScope } from './expression.js';
import type { Control, FlipFlop } from './library.js';
import type { PinSyntax } from './pins.js';
import type { LibertyGroup } from './syntax.js';

/** Clock, data, enable, reset and set. */
const MAX_INPUTS = 5;

/** Undefined if the cell does anything that a `FlipFlop` cannot say. */
export function describeFlipFlop(
  ff: LibertyGroup,
  inputs: readonly string[],
  outputs: readonly PinSyntax[],
): FlipFlop | undefined {
  if (inputs.length > MAX_INPUTS || outputs.length === 0 || ff.text('clocked_on_also')) return undefined;
  const [state, complement] = ff.names.flatMap((name) => name.split(/\s+/));
  const scope: PinScope = scopeOf([...inputs, state], (name) =>
    name === complement ? scope.ones ^ scope.truthOf(state)! : undefined,
  );
  const truthOf = (group: LibertyGroup, attribute: string): bigint | undefined => {
    const text = group.text(attribute);
    const isPlain = text && namesIn(text).every((name) => scope.truthOf(name) !== undefined);
    return isPlain ? evaluateFunction(group, attribute, scope) : undefined;
  };
  const controls = inputs.flatMap((pin) => [true, false].map((activeHigh) => ({ pin, activeHigh })));
  const active = ({ pin, activeHigh }: Control): bigint => scope.truthOf(pin)! ^ (activeHigh ? 0n : scope.ones);
  const [clock, clear, preset] = ['clocked_on', 'clear', 'preset'].map((attribute) => {
    const truth = truthOf(ff, attribute);
    return controls.find((control) => active(control) === truth);
  });
  if (!clock || (ff.text('clear') && !clear) || (ff.text('preset') && !preset)) return undefined;

  const held = scope.truthOf(state)!;
  const next = truthOf(ff, 'next_state');
  const loads = controls.flatMap((data) => [undefined, ...controls].map((enable) => ({ data, enable })));
  const load = loads.find(({ data, enable }) => {
    const enabled = enable ? active(enable) : scope.ones;
    return next === ((active(data) & enabled) | (held & ~enabled));
  });
  const used = [clock, clear, preset, load?.data, load?.enable].flatMap((control) => control?.pin ?? []);
  if (!load || used.length !== inputs.length || new Set(used).size !== used.length) return undefined;

  const functions = outputs.map((pin) => truthOf(pin.holder('function'), 'function'));
  if (functions.some((truth) => truth !== held && truth !== (scope.ones ^ held))) return undefined;
  // Some libraries call the complement of the data their state.
  const { activeHigh: storesData, pin: data } = load.data;
  return {
    clock,
    data,
    enable: load.enable,
    reset: storesData ? clear : preset,
    set: storesData ? preset : clear,
    outputs: outputs.map(({ name }, index) => ({ pin: name, inverted: (functions[index] === held) !== storesData })),
  };
}
