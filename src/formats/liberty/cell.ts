// One cell group as a `Cell`. What a cell is follows from its functions and state groups, never from its name.
import { excerpt } from '../../support/printable.js';
import { type ArcContext, conditionOf, readTiming } from './arcs.js';
import { evaluateFunction, namesIn, scopeOf, type PinScope } from './expression.js';
import { describeFlipFlop } from './flip-flop.js';
import { numbersOf, inUnits, type Header } from './header.js';
import type { Cell, OutputPin, Pin } from './library.js';
import { listPins, cellPortsOf, type PinSyntax } from './pins.js';
import type { LibertyGroup } from './syntax.js';
import { MAX_TRUTH_INPUTS, senseOf } from './truth.js';

const MAX_LOGIC_OUTPUTS = 16;

/** Cells that look like logic but have another purpose. */
const SPECIAL_PURPOSES = [
  ['pad_cell', 'pad'],
  ['is_macro_cell', 'macro'],
  ['is_level_shifter', 'level shifter'],
  ['is_isolation_cell', 'isolation cell'],
  ['always_on', 'always-on cell'],
  ['clock_gating_integrated_cell', 'clock gate'],
  ['switch_cell_type', 'power switch'],
  ['retention_cell', 'retention cell'],
];

export function readCell(group: LibertyGroup, header: Header): Cell {
  const pins = listPins(group, header.library);
  const undirected = pins.find(({ direction }) => !/^(input|output|inout|internal)$/.test(direction ?? ''));
  if (undirected) throw undirected.groups[0].fault(`pin ${excerpt(undirected.name)} has no valid direction.`);
  const inputs = pins.filter(({ direction }) => direction === 'input' || direction === 'inout');
  const outputs = pins.filter(({ direction }) => direction === 'output');
  const inputNames = inputs.map(({ name }) => name);

  const stateKind = kindOfState(group);
  const notLogic = whyNotLogic(group, pins, stateKind);
  const scope = stateKind || notLogic ? undefined : logicScope(inputNames, outputs);
  const context = {
    header,
    pins,
    scope: scope ?? (inputs.length > MAX_TRUTH_INPUTS ? undefined : scopeOf(inputNames)),
  };
  const problems = new Set<string>();
  const read = (pin: PinSyntax): OutputPin => readPin(pin, context, inputNames, scope?.truthOf(pin.name), problems);
  const outputPins = inArcOrder(outputs.map(read), group);
  const otherPins = pins.filter(({ direction }) => direction === 'inout' || direction === 'internal').map(read);
  const inputPins = inputs.map((pin) => asInput(read(pin)));
  const [ff, ...moreFlipFlops] = group.all('ff');
  const orderedOutputs = outputPins.map(({ name }) => outputs.find((pin) => pin.name === name)!);
  const flipFlop =
    ff && !moreFlipFlops.length && !notLogic ? describeFlipFlop(ff, inputNames, orderedOutputs) : undefined;
  const purpose = SPECIAL_PURPOSES.find(([attribute]) => (group.text(attribute) ?? 'false').toLowerCase() !== 'false');
  const area = group.number('area') ?? 0;
  if (area < 0) throw group.fault('its area is negative.');
  return {
    name: group.name,
    kind: stateKind ?? (scope ? 'combinational' : 'other'),
    area,
    leakage: readLeakage(group, header),
    dontUse: group.flag('dont_use'),
    ports: cellPortsOf(pins, group),
    inputs: inputPins,
    outputs: outputPins,
    otherPins: otherPins.length > 0 ? otherPins : undefined,
    untimedArcs: problems.size > 0 ? [...problems] : undefined,
    flipFlop,
    unfit: purpose?.[1] ?? notLogic ?? (scope && whyUntimed(inputNames, outputPins)),
    thresholdGroup: group.text('threshold_voltage_group') ?? header.library.text('default_threshold_voltage_group'),
  };
}

function kindOfState(cell: LibertyGroup): Cell['kind'] | undefined {
  if (cell.all('ff', 'ff_bank').length > 0) return 'flip-flop';
  return cell.all('latch', 'latch_bank').length > 0 ? 'latch' : undefined;
}

function whyNotLogic(
  cell: LibertyGroup,
  pins: readonly PinSyntax[],
  stateKind: Cell['kind'] | undefined,
): string | undefined {
  const [inputs, outputs, inouts, internals] = ['input', 'output', 'inout', 'internal'].map((direction) =>
    pins.filter((pin) => pin.direction === direction),
  );
  if (pins.some((pin) => pin.text('three_state'))) return 'three-state output';
  if (inouts.length > 0) return 'bidirectional pin';
  if (outputs.length === 0) return 'no output';
  if (cell.first('statetable')) return 'state table';
  if (outputs.some((pin) => !pin.text('function'))) return 'output without a function';
  if (cell.all('bus', 'bundle').length > 0) return 'bus pins';
  if (inputs.length > MAX_TRUTH_INPUTS || outputs.length > MAX_LOGIC_OUTPUTS) return 'too many pins';
  const named = outputs.flatMap((pin) => namesIn(pin.text('function')!));
  return !stateKind && internals.some(({ name }) => named.includes(name)) ? 'internal state' : undefined;
}

/** The inputs as variables, and each output as its function of them: one output's function may name another. */
export function logicScope(inputs: readonly string[], outputs: readonly PinSyntax[]): PinScope {
  const truths = new Map<string, bigint | undefined>();
  const scope = scopeOf(inputs, (name) => {
    const holder = outputs.find((pin) => pin.name === name)?.holder('function');
    if (!holder) return undefined;
    if (!truths.has(name)) truths.set(name, undefined).set(name, evaluateFunction(holder, 'function', scope));
    if (truths.get(name) === undefined) throw holder.fault(`the function of ${excerpt(name)} depends on itself.`);
    return truths.get(name);
  });
  return scope;
}

/** Adds to `problems` the pin's arcs that get no role. */
function readPin(
  pin: PinSyntax,
  context: ArcContext,
  inputs: readonly string[],
  truth: bigint | undefined,
  problems: Set<string>,
): OutputPin {
  const { header, scope } = context;
  const { library, units } = header;
  const [riseCapacitance, fallCapacitance] = ['rise', 'fall'].map((edge) => {
    const range = `${edge}_capacitance_range`;
    const stated = numbersOf(pin.holder(range), range, 1).at(-1) ?? pin.number(`${edge}_capacitance`);
    return (
      (stated ?? pin.number('capacitance') ?? library.number(`default_${pin.direction}_pin_cap`) ?? 0) *
      units.capacitance
    );
  });
  if (Math.min(riseCapacitance, fallCapacitance) < 0)
    throw pin.groups[0].fault(`pin ${excerpt(pin.name)} has a negative capacitance.`);
  const [value = truth, floats] = ['function', 'three_state'].map((name) => conditionOf(pin.holder(name), name, scope));
  const senseIn = (table: bigint | undefined) => (from: string) =>
    table !== undefined && inputs.includes(from) ? senseOf(table, inputs.indexOf(from), inputs.length) : undefined;
  const timing = readTiming(pin, { ...context, valueSense: senseIn(value), floatSense: senseIn(floats) });
  for (const problem of timing.problems) problems.add(problem);
  return {
    name: pin.name,
    riseCapacitance,
    fallCapacitance,
    maxTransition: readLimit(pin, 'max_transition', header, units.time),
    setups: timing.setups.length > 0 ? timing.setups : undefined,
    truth,
    function: value,
    floats,
    formula: pin.text('function'),
    arcs: timing.arcs,
    maxCapacitance: readLimit(pin, 'max_capacitance', header, units.capacitance),
  };
}

function asInput({ name, riseCapacitance, fallCapacitance, maxTransition, setups }: Pin): Pin {
  return { name, riseCapacitance, fallCapacitance, maxTransition, setups };
}

/** Libraries write 0 for a limit that they do not have. */
function readLimit(pin: PinSyntax, limit: string, header: Header, unit: number): number | undefined {
  return inUnits(pin.number(limit) || header.library.number(`default_${limit}`) || undefined, unit);
}

/** The library's order, except that an output with an arc from another comes after it. */
function inArcOrder(outputs: readonly OutputPin[], cell: LibertyGroup): readonly OutputPin[] {
  if (outputs.length > MAX_LOGIC_OUTPUTS) return outputs;
  const [ordered, waiting] = [[] as OutputPin[], [...outputs]];
  while (waiting.length > 0) {
    const ready = waiting.findIndex(({ arcs }) => !arcs.some(({ from }) => waiting.some(({ name }) => name === from)));
    if (ready < 0 && waiting[0].truth !== undefined) throw cell.fault('the arcs between its outputs form a loop.');
    ordered.push(...waiting.splice(Math.max(ready, 0), 1));
  }
  return ordered;
}

function whyUntimed(inputs: readonly string[], outputs: readonly OutputPin[]): string | undefined {
  const matters = ({ truth }: OutputPin, input: number): boolean => senseOf(truth!, input, inputs.length) !== undefined;
  if (inputs.some((_, input) => !outputs.some((output) => matters(output, input)))) return 'input without effect';
  const known = new Set([...inputs, ...outputs.map(({ name }) => name)]);
  if (outputs.some(({ arcs }) => arcs.some(({ from, sense }) => !known.has(from) || /clock$|^on/.test(sense)))) {
    return 'arc from a clock or an unknown pin';
  }
  const reaches = (input: string, { arcs }: OutputPin, edge: 'rise' | 'fall'): boolean =>
    arcs.some((arc) => arc[edge] && (arc.from === input || isFedBy(input, arc.from)));
  const isFedBy = (input: string, name: string): boolean =>
    outputs.some((output) => output.name === name && output.arcs.some(({ from }) => from === input));
  const isTimed = (output: OutputPin): boolean =>
    inputs.every(
      (name, input) => !matters(output, input) || (reaches(name, output, 'rise') && reaches(name, output, 'fall')),
    );
  return outputs.every(isTimed) ? undefined : 'delay tables missing';
}

/** The stated total; otherwise the unconditional groups, or the mean over the states, summed over the supplies. */
function readLeakage(cell: LibertyGroup, header: Header): number {
  const states = new Map<string, number>();
  for (const group of cell.all('leakage_power')) {
    const state = group.text('when') ?? '';
    states.set(state, (states.get(state) ?? 0) + (group.number('value') ?? 0));
  }
  const mean = [...states.values()].reduce((sum, value) => sum + value / states.size, 0);
  const stated = cell.number('cell_leakage_power') || states.get('') || mean;
  return (stated || (header.library.number('default_cell_leakage_power') ?? 0)) * header.leakageUnit;
}
