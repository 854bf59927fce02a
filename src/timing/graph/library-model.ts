// The model of a library cell. Its pins are the cell's inputs, its outputs, and then its internal pins.

import { namesIn } from '../../formats/liberty/expression.js';
import type { Cell, OutputPin, Pin, TimingArc } from '../../formats/liberty/library.js';
import { senseOf } from '../../formats/liberty/truth.js';
import { groupBy } from '../../support/groups.js';
import { ANY_TRANSITION, casesOf, isClockArc, transitionsIn } from '../delay-calculation.js';
import { CellModel, type Slot } from './cell-model.js';
import { addBoxTiming } from './port-models.js';

const models = new WeakMap<Cell, Map<CellModel | undefined, CellModel>>();

/** With `like`, the pins keep the slots that they have in that model, which is the same cell's at another corner. */
export function libraryModel(cell: Cell, like?: CellModel): CellModel {
  const known = models.get(cell) ?? models.set(cell, new Map()).get(cell)!;
  if (!known.has(like)) known.set(like, buildModel(cell, like));
  return known.get(like)!;
}

function buildModel(cell: Cell, like?: CellModel): CellModel {
  const model = new CellModel('library', cell.name);
  const drivers = [...cell.outputs, ...(cell.otherPins ?? [])];
  const names = like ? like.pins.map(({ name }) => name) : [...cell.inputs, ...drivers].map(({ name }) => name);
  const slots = new Map([...new Set(names)].map((name) => [name, model.addPin(name)]));
  const isKnown = ({ name }: Pin): boolean => slots.has(name);
  const inputs = cell.inputs.filter(isKnown).map(({ name }) => slots.get(name)!);
  model.inputCount = inputs.length;

  for (const pin of new Map([...cell.inputs, ...drivers].filter(isKnown).map((pin) => [pin.name, pin])).values()) {
    const { riseCapacitance: riseLoad, fallCapacitance: fallLoad, maxTransition = Infinity } = pin;
    Object.assign(model.pins[slots.get(pin.name)!], { riseLoad, fallLoad, maxTransition });
    addChecks(model, pin, slots, drivers);
  }
  for (const slot of inputs) Object.assign(model.pins[slot], { reads: 'library', sinks: 1 });
  for (const pin of drivers.filter(isKnown)) {
    const { function: truth, floats, maxCapacitance = Infinity } = pin;
    const own = model.pins[slots.get(pin.name)!];
    Object.assign(own, {
      isOutput: true,
      isBidirectional: own.sinks > 0,
      driver: { cell: cell.name, pin },
      maxCapacitance,
    });
    own.logic = { inputs, truth, floats };
    model.isTie ||= truth !== undefined && namesIn(pin.formula ?? '').length === 0;
    addArcs(model, cell, pin, slots);
  }
  if (addMissingTiming(model, cell, slots)) {
    model.warnings.push(`the library lacks delays or setup times for the cell ${cell.name}: they are taken as 0.`);
  }
  if (cell.untimedArcs) model.warnings.push(`in the cell ${cell.name}, ${cell.untimedArcs[0]}, and is not timed.`);
  return model;
}

/** A latch is known by its arcs: data passes to an output that one edge launches, and is checked against the other. */
function openingOf(data: Pin | undefined, { arcs }: OutputPin): TimingArc | undefined {
  const closes = ({ from, sense }: TimingArc): boolean =>
    !!data?.setups?.some(
      ({ kind, clock, fallingEdge }) =>
        kind === 'setup' && clock === from && fallingEdge === (sense === 'rising-clock'),
    );
  return arcs.some(({ from }) => from === data?.name) ? arcs.filter(isClockArc).find(closes) : undefined;
}

function addChecks(model: CellModel, pin: Pin, slots: ReadonlyMap<string, Slot>, drivers: readonly OutputPin[]): void {
  const all = pin.setups?.filter(({ clock }) => slots.has(clock)) ?? [];
  for (const setups of groupBy(all, ({ kind, clock, fallingEdge }) => `${kind} ${fallingEdge} ${clock}`)) {
    const [{ kind, clock, fallingEdge }] = setups;
    const isLatch = kind === 'setup' && drivers.some((driver) => openingOf(pin, driver)?.from === clock);
    model.addCheck(slots.get(pin.name)!, {
      kind: isLatch ? 'latch' : kind,
      clock: slots.get(clock),
      fallingEdge,
      setups,
    });
  }
}

function addArcs(model: CellModel, cell: Cell, pin: OutputPin, slots: ReadonlyMap<string, Slot>): void {
  // Some libraries write the arcs of a set or a reset as those of a clock.
  const asynchronous = [cell.flipFlop?.reset?.pin, cell.flipFlop?.set?.pin];
  const all = pin.arcs.filter((arc) => slots.has(arc.from) && !(isClockArc(arc) && asynchronous.includes(arc.from)));
  for (const sources of groupBy(all, (arc) => `${isClockArc(arc) ? arc.sense : arc.isThreeState} ${arc.from}`)) {
    const [first] = sources;
    const launch = openingOf(
      cell.inputs.find(({ name }) => name === first.from),
      pin,
    );
    const cases = sources.flatMap(casesOf);
    model.addArc({
      role: isClockArc(first) ? 'launch' : first.isThreeState ? 'enable' : launch ? 'latch' : 'logic',
      from: slots.get(first.from)!,
      to: slots.get(pin.name)!,
      sources,
      cases,
      transitions: transitionsIn(cases),
      fallingEdge: first.sense === 'falling-clock',
      opening: launch && { from: slots.get(launch.from)!, fallingEdge: launch.sense === 'falling-clock' },
    });
  }
}

/** Without this, paths would vanish at a cell that lacks its tables. Says whether anything was missing. */
function addMissingTiming(model: CellModel, cell: Cell, slots: ReadonlyMap<string, Slot>): boolean {
  const size = (): number => model.arcs.length + model.pins.filter(({ checks }) => checks.length > 0).length;
  const [before, { flipFlop, inputs, outputs }] = [size(), cell];
  const slotOf = (name: string): Slot => slots.get(name) ?? 0;
  if (flipFlop) {
    const [clock, fallingEdge] = [slotOf(flipFlop.clock.pin), !flipFlop.clock.activeHigh];
    for (const to of outputs.filter(({ arcs }) => arcs.length === 0).map(({ name }) => slotOf(name))) {
      model.addArc({ role: 'launch', from: clock, to, transitions: ANY_TRANSITION, fallingEdge });
    }
    if (model.pins[slotOf(flipFlop.data)].checks.length === 0)
      model.addCheck(slotOf(flipFlop.data), { clock, fallingEdge });
  } else if (cell.kind === 'combinational') {
    for (const { name, truth, arcs } of outputs) {
      inputs.forEach((input, index) => {
        const isTimed = arcs.some(({ from }) => from === input.name || outputs.some((other) => other.name === from));
        if (isTimed || !senseOf(truth!, index, inputs.length)) return;
        model.addArc({ role: 'logic', from: slotOf(input.name), to: slotOf(name), transitions: ANY_TRANSITION });
      });
    }
  } else if (before === 0 && inputs.length > 0 && outputs.length > 0) addBoxTiming(model);
  return size() > before;
}
