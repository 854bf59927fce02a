// The timing groups of a pin. Every conditional arc is kept beside the others, since a timer takes the worst.
import { InputError } from '../../support/errors.js';
import { evaluateFunction, type PinScope } from './expression.js';
import type { Header } from './header.js';
import type { EdgeTiming, SetupCheck, Table, TimingArc } from './library.js';
import type { PinSyntax } from './pins.js';
import type { LibertyGroup } from './syntax.js';

type Sense = TimingArc['sense'];
type Edge = 'rise' | 'fall';

const INSTANT: Table = { slews: [0], loads: [0], values: [0] };
const STATED_SENSES = new Map<string | undefined, Sense>([
  ['positive_unate', 'positive'],
  ['negative_unate', 'negative'],
  ['non_unate', 'non-unate'],
]);

/** The timing types that carry a signal: their edges, and the sense that they imply. Set and reset arcs do not. */
const DELAY_TYPES = new Map<string, readonly [readonly Edge[], Sense?]>([
  ['combinational', [['rise', 'fall']]],
  ['combinational_rise', [['rise']]],
  ['combinational_fall', [['fall']]],
  ['rising_edge', [['rise', 'fall'], 'rising-clock']],
  ['falling_edge', [['rise', 'fall'], 'falling-clock']],
  ['three_state_enable', [['rise', 'fall'], 'non-unate']],
]);

/** `derivedSense` tells how the pin's function follows another pin, for arcs that do not say. `scope` reads conditions. */
export function readArcs(
  pin: PinSyntax,
  header: Header,
  derivedSense: (from: string) => Sense | undefined,
  scope?: PinScope,
): TimingArc[] {
  return pin.all('timing').flatMap((timing) => {
    const [edges = [], impliedSense] = DELAY_TYPES.get(timing.text('timing_type') ?? 'combinational') ?? [];
    const rise = edges.includes('rise') ? readEdge(timing, 'rise', header) : undefined;
    const fall = edges.includes('fall') ? readEdge(timing, 'fall', header) : undefined;
    if (!rise && !fall) return [];
    const sense = impliedSense ?? STATED_SENSES.get(timing.text('timing_sense'));
    const when = scope && conditionOf(timing, scope);
    return timing
      .words('related_pin')
      .map((from) => ({ from, sense: sense ?? derivedSense(from) ?? 'non-unate', rise, fall, when }));
  });
}

/** A condition that cannot be read is dropped, so that its arc always counts. */
function conditionOf(timing: LibertyGroup, scope: PinScope): bigint | undefined {
  try {
    return timing.text('when') ? evaluateFunction(timing, 'when', scope) : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export function readSetups(pin: PinSyntax, header: Header): SetupCheck[] {
  const checks = pin
    .all('timing')
    .filter((timing) => /^(setup|recovery)_(rising|falling)$/.test(timing.text('timing_type') ?? ''));
  return checks.flatMap((timing) => {
    const [rise, fall] = ['rise', 'fall'].map(
      (edge) => timeTable(timing, `${edge}_constraint`, header) ?? linearDelay(timing, edge, header),
    );
    const fallingEdge = timing.text('timing_type')!.endsWith('falling');
    return timing.words('related_pin').map((clock) => ({ clock, fallingEdge, rise, fall }));
  });
}

function readEdge(timing: LibertyGroup, edge: Edge, header: Header): EdgeTiming | undefined {
  const delay = timeTable(timing, `cell_${edge}`, header) ?? linearDelay(timing, edge, header);
  return delay && { delay, slew: timeTable(timing, `${edge}_transition`, header) ?? INSTANT };
}

function timeTable(timing: LibertyGroup, type: string, header: Header): Table | undefined {
  const group = timing.first(type);
  return group && header.table(group, header.units.time);
}

/** The older `generic_cmos` model, an intrinsic delay and a resistance, as a table of two loads. */
function linearDelay(timing: LibertyGroup, edge: string, header: Header): Table | undefined {
  const intrinsic = timing.number(`intrinsic_${edge}`);
  if (intrinsic === undefined) return undefined;
  const resistance =
    timing.number(`${edge}_resistance`) ?? header.library.number(`default_output_pin_${edge}_res`) ?? 0;
  const { time, capacitance } = header.units;
  return { slews: [0], loads: [0, capacitance], values: [intrinsic * time, (intrinsic + resistance) * time] };
}
