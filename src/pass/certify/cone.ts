import { type Circuit, type Literal, type Macro, type Signal, signalOf } from '../../arithmetic/circuit.js';

/** By signal; a constant and an input have none. */
export type Drivers = readonly (Macro | undefined)[];

export function macroDriversOf({ macros, signalCount }: Circuit): Drivers {
  const drivers = new Array<Macro | undefined>(signalCount).fill(undefined);
  for (const macro of macros) for (const signal of macro.outputs) drivers[signal] = macro;
  return drivers;
}

/** The macros that the roots depend on, short of the leaves. */
export function coneOf(
  drivers: Drivers,
  roots: Iterable<Literal>,
  leaves: ReadonlySet<Signal> = new Set(),
): Set<Macro> {
  const cone = new Set<Macro>();
  const reach = (literal: Literal): void => {
    const macro = drivers[signalOf(literal)];
    if (macro !== undefined && !leaves.has(signalOf(literal))) cone.add(macro);
  };
  for (const root of roots) reach(root);
  for (const macro of cone) macro.inputs.forEach(reach);
  return cone;
}
