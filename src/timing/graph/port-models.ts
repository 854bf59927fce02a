// Models of what lies beyond the logic: ports, and cells of which nothing is known.

import type { Technology } from '../../formats/liberty/library.js';
import type { PortConstraints } from '../../formats/sdc/constraints.js';
import type { Direction } from '../../design/module.js';
import { ANY_TRANSITION, casesOf, drive, type Edge, EDGES, causeOf, edgeOf } from '../delay-calculation.js';
import { lookup } from '../../formats/liberty/lookup.js';
import type { Driver } from '../typical-gate.js';
import { CellModel, NONE, type PinModel } from './cell-model.js';

/** A pin that a cell's output drives, with an ideal edge at that cell's inputs. */
export function drivenBy(driver: Driver): Partial<PinModel> {
  const maxCapacitance = driver.pin.maxCapacitance ?? Infinity;
  return { isOutput: true, driver, maxCapacitance, drive: (edge, load) => drive(driver.pin, edge, load) };
}

/** One pin. Paths start at an input, and end at an output. */
export function portModel(name: string, direction: Direction, load: number, pin: Partial<PinModel>): CellModel {
  const model = new CellModel('port', name);
  const [isOutput, isBidirectional] = [direction !== 'output', direction === 'inout'];
  const sinks = Number(direction !== 'input');
  model.addPin(name, { riseLoad: load, fallLoad: load, sinks, isBidirectional, ...pin, isOutput });
  if (direction !== 'output') model.addArc({ role: 'launch', from: NONE, to: 0, transitions: ANY_TRANSITION });
  if (direction !== 'input') model.addCheck(0, {});
  return model;
}

/** A port of a design. `usual` drives it unless the constraints say what does. */
export function constrainedPortModel(
  name: string,
  direction: Direction,
  given: PortConstraints | undefined,
  usual: Driver | undefined,
  { library, load, wireCapacitance }: Pick<Technology, 'library' | 'load' | 'wireCapacitance'>,
): CellModel {
  const outerLoad = direction === 'input' ? (given?.load ?? 0) : (given?.load ?? load) + wireCapacitance;
  const modelWith = (pin: Partial<PinModel>): CellModel =>
    portModel(name, direction, outerLoad, { ...pin, maxTransition: given?.maxTransition ?? Infinity });
  if (direction === 'output') return modelWith({});
  const named = given?.driver ?? (given?.transition ? undefined : usual && { cell: usual.cell, pin: usual.pin.name });
  const { outputs = [], otherPins = [] } = library.cells.get(named?.cell ?? '') ?? {};
  const pin = [...outputs, ...otherPins].find((each) => each.name === named!.pin);
  const slews = given?.transition;
  if (!pin) return modelWith({ drive: (edge) => ({ delay: 0, slew: named ? 0 : (slews?.[edge] ?? 0) }) });
  // A boundary can name only an output as its driver.
  const driven = { ...drivenBy({ cell: named!.cell, pin }), ...(!outputs.includes(pin) && { driver: undefined }) };
  if (!slews) return modelWith(driven);

  const cases = pin.arcs.filter(({ from }) => (given!.driver!.from ?? from) === from).flatMap(casesOf);
  const driveWithSlews = (edge: Edge, load: number): { delay: number; slew: number } => {
    const worst = { delay: 0, slew: 0 };
    for (const { transition, delay, slew } of cases.filter(({ transition }) => EDGES[edgeOf(transition)] === edge)) {
      const input = slews[EDGES[causeOf(transition)]] ?? 0;
      worst.delay = Math.max(worst.delay, lookup(delay, input, load) - lookup(delay, input, 0));
      worst.slew = Math.max(worst.slew, lookup(slew, input, load));
    }
    return worst;
  };
  return modelWith({ ...driven, drive: driveWithSlews });
}

/** A black box is taken to have a register on every pin. One whose direction is not known may do both. */
export function boxModel(
  type: string,
  pins: readonly { name: string; direction?: Direction }[],
  driver: Driver,
): CellModel {
  const model = new CellModel('box', type);
  for (const { name, direction = 'inout' } of pins) {
    const reading = direction === 'output' ? {} : ({ reads: 'unmapped', sinks: 1 } as const);
    const driving = direction === 'input' ? {} : { ...drivenBy(driver), maxCapacitance: Infinity };
    model.addPin(name, { ...reading, ...driving, isBidirectional: direction === 'inout' });
  }
  addBoxTiming(model);
  return model;
}

export function addBoxTiming(model: CellModel): void {
  model.pins.forEach(({ isOutput, reads }, slot) => {
    if (isOutput) model.addArc({ role: 'launch', from: NONE, to: slot, transitions: ANY_TRANSITION });
    if (reads) model.addCheck(slot, {});
  });
}
