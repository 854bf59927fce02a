// Puts registers together from a plain flip-flop and gates. The gate that holds or resets a register inverts, since such
// gates are the fastest: the flip-flop then stores the complement, and its inverted output gives the value back.

import type { Cell, Control, Technology } from '../formats/liberty/library.js';
import type { Level, RegisterControl } from '../design/bit-cells.js';
import { targetOf } from '../mapping/target.js';
import { type GateNetlist, type Instance, type Net, OPEN } from '../netlist/netlist.js';
import { timeNetlist, areaOf, portBoundary } from '../timing/block.js';
import { typicalGateOf } from '../timing/typical-gate.js';
import { GateBuilder, type NetOrConstant } from './gate-builder.js';

/** A register's cells take the stage and column of the net that they hold. */
export interface PipelineInstance extends Instance {
  /** Absent on the logic's own cells. A register is a flip-flop with the gates before and after it. */
  readonly role?: 'register' | 'control';
  /** The cycle that a cell works in, or that a register starts. */
  readonly cycle: number;
}

/** What one register adds to a path and to the area. */
export interface RegisterCost {
  readonly launch: number;
  readonly setup: number;
  readonly area: number;
}

interface FlipFlopChoice {
  readonly cell: Cell;
  /** Whether it stores the complement. */
  readonly inverts: boolean;
  readonly cost: number;
}

const PINS_PER_TIE = 8;
const CONTROL = { stage: 'recode', column: 0, cycle: 0, role: 'control' } as const;
/** Makes the data the critical path of a register that is timed alone. */
const LATE = 1000;

/** The smallest way to a register of this kind. Undefined if the library has none. */
export function chooseFlipFlop(
  technology: Technology,
  control: RegisterControl,
  value: boolean,
): FlipFlopChoice | undefined {
  const inverter = targetOf(technology).library.inverters[0].cell.area;
  const isGated = control.overrides.length > 0;
  const choices = [isGated, !isGated].flatMap((inverts) =>
    technology.flipFlops.flatMap((cell) => {
      const { clock, outputs } = cell.flipFlop!;
      const { forcing, tied } = sparePins(cell, control, value !== inverts);
      if (clock.activeHigh !== control.clock.activeHigh || (control.asyncReset && !forcing)) return [];
      if (!tied.every(({ level }) => technology.ties[level])) return [];
      const inverters = +(inverts !== isGated) + +outputs.every(({ inverted }) => inverted !== inverts) + tied.length;
      return { cell, inverts, cost: cell.area + inverters * inverter };
    }),
  );
  return choices.sort((a, b) => a.cost - b.cost)[0];
}

/** The pin that gives the reset value, and the constants that make the others do nothing. */
function sparePins({ flipFlop }: Cell, { asyncReset }: RegisterControl, stored: boolean) {
  const { enable, reset, set } = flipFlop!;
  const forcing = asyncReset && (stored ? set : reset);
  const tie = (control: Control | undefined, active: boolean) =>
    control && control !== forcing
      ? [{ pin: control.pin, level: control.activeHigh === active ? 'high' : 'low' } as const]
      : [];
  return { forcing, tied: [...tie(enable, true), ...tie(reset, false), ...tie(set, false)] };
}

export class RegisterBuilder extends GateBuilder<PipelineInstance> {
  private readonly selects = new Map<string, NetOrConstant>();
  private readonly ties = { low: { net: OPEN, pins: 0 }, high: { net: OPEN, pins: 0 } };

  /** The control inputs follow the others. */
  constructor(
    technology: Technology,
    private readonly firstControl: Net,
    private readonly inputCount: number,
  ) {
    super(technology, inputCount);
  }

  /** Gives the nets that carry the stored value, each with whether it is inverted. The last is not. */
  register(control: RegisterControl, data: NetOrConstant, resetValue: boolean): [Net, boolean][] {
    const { cell, inverts } = chooseFlipFlop(this.technology, control, resetValue)!;
    const { clock, data: dataPin, outputs } = cell.flipFlop!;
    const place = Math.max(
      0,
      outputs.findIndex(({ inverted }) => inverted === inverts),
    );
    const [output, inputs]: [Net, Net[]] = [this.netCount++, []];
    this.add(
      cell.name,
      inputs,
      outputs.map((_, index) => (index === place ? output : OPEN)),
    );
    const isInverted = outputs[place].inverted !== inverts;
    const stored = isInverted ? this.not(output) : output;

    // With neither of the two selects, the register resets.
    const [load, hold] = [undefined, 'hold' as const].map((action) => this.select(control, action, !resetValue));
    const next = this.gate([data, stored, load, hold], ([d, q, l, h]) =>
      resetValue ? ((d || l) && (q || h)) !== inverts : ((d && l) || (q && h)) !== inverts,
    );
    const { forcing, tied } = sparePins(cell, control, resetValue !== inverts);
    const nets = new Map(tied.map(({ pin, level }) => [pin, this.tie(level)]));
    nets.set(clock.pin, this.firstControl + control.clock.net);
    nets.set(dataPin, typeof next === 'number' ? next : this.tie(next === '1' ? 'high' : 'low'));
    if (forcing) nets.set(forcing.pin, this.level(control.asyncReset!, forcing.activeHigh));
    inputs.push(...cell.inputs.map(({ name }) => nets.get(name)!));
    return isInverted
      ? [
          [output, true],
          [stored, false],
        ]
      : [[output, false]];
  }

  finish(outputs: readonly NetOrConstant[]): GateNetlist<PipelineInstance> {
    return { inputCount: this.inputCount, netCount: this.netCount, instances: this.instances, outputs };
  }

  /** Whether the strongest override that acts is of this kind; without a kind, whether none acts. */
  private select({ overrides }: RegisterControl, action: 'hold' | undefined, activeHigh: boolean): NetOrConstant {
    const key = JSON.stringify([overrides, action, activeHigh]);
    if (!this.selects.has(key)) {
      const nets = overrides.map(({ net }) => this.firstControl + net);
      const acts = (values: readonly boolean[]): boolean =>
        (overrides.find((each, index) => values[index] === each.activeHigh)?.action === action) === activeHigh;
      this.selects.set(
        key,
        this.asControl(() => this.gate(nets, acts)),
      );
    }
    return this.selects.get(key)!;
  }

  private level({ net, activeHigh }: Level, wanted: boolean): Net {
    return activeHigh === wanted ? this.firstControl + net : this.asControl(() => this.not(this.firstControl + net));
  }

  private tie(level: 'low' | 'high'): Net {
    const [tie, { cell, pin }] = [this.ties[level], this.technology.ties[level]!];
    if (tie.pins++ % PINS_PER_TIE === 0) {
      tie.net = this.netCount++;
      const outputs = this.technology.library.cells
        .get(cell)!
        .outputs.map(({ name }) => (name === pin ? tie.net : OPEN));
      this.asControl(() => this.add(cell, [], outputs));
    }
    return tie.net;
  }

  private asControl<Result>(build: () => Result): Result {
    const { label } = this;
    this.label = CONTROL;
    const result = build();
    this.label = label;
    return result;
  }
}

/** Of one register that drives two small gates. */
export function registerCost(technology: Technology, control: RegisterControl, controlCount: number): RegisterCost {
  const builder = new RegisterBuilder(technology, 1, 1 + controlCount);
  builder.label = { ...CONTROL, role: 'register' };
  const netlist = builder.finish([builder.register(control, 0, false).at(-1)![0]]);
  const [data, ...controls] = portBoundary(technology, netlist.inputCount, 0).inputs;
  const outputs = [{ tail: 0, load: 2 * typicalGateOf(technology).pinLoad }];
  const timing = timeNetlist(netlist, technology, { inputs: [{ ...data, arrival: LATE }, ...controls], outputs });
  const area = areaOf({ instances: netlist.instances.filter(({ role }) => role === 'register') }, technology);
  return { launch: timing.outputArrivals[0], setup: timing.delay - LATE, area };
}
