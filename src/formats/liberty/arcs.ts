// The timing groups of a pin. Each gets a role by its timing type, or is named as not understood. Every conditional arc
// is kept beside the others, since a timer takes the worst.
import { InputError } from '../../support/errors.js';
import { excerpt } from '../../support/printable.js';
import { evaluateFunction, type PinScope } from './expression.js';
import type { Header } from './header.js';
import type { EdgeTiming, SetupCheck, Table, TimingArc } from './library.js';
import type { PinSyntax } from './pins.js';
import type { LibertyGroup } from './syntax.js';

type Sense = TimingArc['sense'];
type Edge = 'rise' | 'fall';

/** The cell around a pin. */
export interface ArcContext {
  readonly header: Header;
  readonly pins: readonly PinSyntax[];
  /** Reads conditions. Absent where the cell has too many inputs. */
  readonly scope?: PinScope;
  /** How the pin's function follows another pin, for arcs that do not say. */
  valueSense?(from: string): Sense | undefined;
  /** The same for the condition under which the pin floats. */
  floatSense?(from: string): Sense | undefined;
}

export interface PinTiming {
  readonly arcs: TimingArc[];
  readonly setups: SetupCheck[];
  /** A phrase for each group that got no role. */
  readonly problems: string[];
}

const DELAY = /^(combinational|three_state_(en|dis)able)(_rise|_fall)?$|^(rising|falling)_edge$/;
const SETUP = /^(setup|recovery|non_seq_setup)_(rising|falling)$/;
/** These bound only the shortest paths or the clock's shape. As in OpenSTA, no path goes on through a set or a reset. */
const WITHOUT_BEARING_ON_SETUP =
  /^((hold|removal|non_seq_hold|skew)_(rising|falling)|preset|clear|min_pulse_width|minimum_period|retaining_time|(min|max)_clock_tree_path)$/;

const INSTANT: Table = { slews: [0], loads: [0], values: [0] };
const STATED_SENSES = new Map<string | undefined, Sense>([
  ['positive_unate', 'positive'],
  ['negative_unate', 'negative'],
  ['non_unate', 'non-unate'],
]);

export function readTiming(pin: PinSyntax, context: ArcContext): PinTiming {
  const found: PinTiming = { arcs: [], setups: [], problems: [] };
  for (const holder of pin.groups) {
    for (const timing of holder.all('timing')) {
      const type = timing.text('timing_type') ?? 'combinational';
      if (WITHOUT_BEARING_ON_SETUP.test(type)) continue;
      const related = relatedPins(timing, holder.type === 'pin' ? undefined : pin, context.pins);
      const problem = !related.length
        ? 'is from no pin of the cell'
        : SETUP.test(type)
          ? addSetups(found.setups, timing, type, related, context)
          : DELAY.test(type) && pin.direction !== 'input'
            ? addArcs(found.arcs, timing, type, related, context)
            : 'is of a kind that is not modelled';
      if (problem) found.problems.push(`the ${excerpt(type)} arc to ${excerpt(pin.bus?.name ?? pin.name)} ${problem}`);
    }
  }
  return found;
}

/** `related_pin` pairs the bits of two buses of one width. Otherwise every related bit counts. */
function relatedPins(timing: LibertyGroup, bitOfBus: PinSyntax | undefined, pins: readonly PinSyntax[]): string[] {
  const paired = timing.words('related_pin').flatMap((name) => {
    const bits = pinsNamed(name, pins);
    const own = bitOfBus?.bus;
    return own?.width === bits.length ? [bits[own.position]] : bits;
  });
  const all = timing.words('related_bus_pins').flatMap((name) => pinsNamed(name, pins));
  return [...paired, ...all].map(({ name }) => name);
}

/** A pin, or the bits of a bus or of a range, in the order in which they are declared. */
function pinsNamed(name: string, pins: readonly PinSyntax[]): PinSyntax[] {
  const [, bus, first, last] = /^(.*)\[(\d+):(\d+)\]$/.exec(name) ?? [];
  if (bus === undefined) {
    const named = pins.filter((pin) => pin.name === name || pin.bus?.name === name);
    return named.sort((a, b) => (a.bus?.position ?? 0) - (b.bus?.position ?? 0));
  }
  const distance = (pin: PinSyntax): number =>
    (Number(pin.name.slice(bus.length + 1, -1)) - Number(first)) / (Number(last) - Number(first) || Number.MIN_VALUE);
  return pins
    .filter((pin) => pin.name.startsWith(`${bus}[`) && distance(pin) >= 0 && distance(pin) <= 1)
    .sort((a, b) => distance(a) - distance(b));
}

function addArcs(
  arcs: TimingArc[],
  timing: LibertyGroup,
  type: string,
  related: readonly string[],
  context: ArcContext,
): string | undefined {
  const rise = type.endsWith('_fall') ? undefined : readEdge(timing, 'rise', context.header);
  const fall = type.endsWith('_rise') ? undefined : readEdge(timing, 'fall', context.header);
  if (!rise && !fall) return 'has no delay table';
  const [when, stated] = [conditionOf(timing, 'when', context.scope), STATED_SENSES.get(timing.text('timing_sense'))];
  const isThreeState = type.startsWith('three_state') || undefined;
  for (const from of related)
    arcs.push({ from, sense: senseOfArc(type, stated, from, context), rise, fall, when, isThreeState });
  return undefined;
}

function senseOfArc(type: string, stated: Sense | undefined, from: string, context: ArcContext): Sense {
  if (type.endsWith('_edge')) return type === 'rising_edge' ? 'rising-clock' : 'falling-clock';
  if (!type.startsWith('three_state')) return stated ?? context.valueSense?.(from) ?? 'non-unate';
  // Here a sense names the edge of the control that acts, whichever way the output then goes.
  const sense = stated ?? context.floatSense?.(from) ?? 'non-unate';
  if (sense === 'non-unate') return sense;
  const isReversed = !stated && type.includes('enable');
  return (sense === 'positive') !== isReversed ? 'on-rise' : 'on-fall';
}

function addSetups(
  setups: SetupCheck[],
  timing: LibertyGroup,
  type: string,
  related: readonly string[],
  { header, scope }: ArcContext,
): string | undefined {
  const [rise, fall] = ['rise', 'fall'].map(
    (edge) => timeTable(timing, `${edge}_constraint`, header) ?? linearDelay(timing, edge, header),
  );
  const kind = type.startsWith('non_seq') ? 'non-sequential' : type.startsWith('setup') ? 'setup' : 'recovery';
  const [fallingEdge, when] = [type.endsWith('falling'), conditionOf(timing, 'when', scope)];
  for (const clock of related) setups.push({ kind, clock, fallingEdge, rise, fall, when });
  return rise || fall ? undefined : 'has no table';
}

/** Undefined where it is absent, or names more than the scope has. An arc without its condition always counts. */
export function conditionOf(group: LibertyGroup, attribute: string, scope?: PinScope): bigint | undefined {
  try {
    return scope && group.text(attribute) ? evaluateFunction(group, attribute, scope) : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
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
