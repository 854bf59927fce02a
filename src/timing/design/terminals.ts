// What the constraints say of the ports and registers at which paths start and end.

import type { FlipFlop } from '../../formats/liberty/library.js';
import type { PinRole, PortDelay } from '../../formats/sdc/constraints.js';
import type { ClockPin } from './cell-model.js';
import { ClockTrace } from './clock-trace.js';
import type { PathTerminal, PortSource, TimingContext } from './graph.js';
import type { Scope } from '../hierarchy.js';
import type { Nets } from './nets.js';
import type { PathClass } from './path-classes.js';
import { driverNamed } from '../typical-gate.js';

type Side = 'from' | 'to';

const NO_DELAY: PortDelay = { fallingEdge: false, delay: 0 };

export class Terminals {
  readonly clocks: ClockTrace;
  /** The names that the library's flip-flops give each kind of pin. */
  private readonly usualPins: Record<PinRole, string[]>;

  constructor(
    nets: Nets,
    private readonly setting: TimingContext,
  ) {
    this.clocks = new ClockTrace(nets, setting.classes);
    const named = (pinsOf: (flipFlop: FlipFlop) => (string | undefined)[]): string[] => [
      ...new Set(setting.technology.flipFlops.flatMap(({ flipFlop }) => pinsOf(flipFlop!).flatMap((pin) => pin ?? []))),
    ];
    this.usualPins = {
      clock: named(({ clock }) => [clock.pin]),
      data: named(({ data }) => [data]),
      async: named(({ reset, set }) => [reset?.pin, set?.pin]),
      output: [],
    };
  }

  atPort(side: Side, port: string): PathTerminal[] {
    const { classes } = this.setting;
    const { clocks, ports } = classes.constraints;
    const given = ports.get(port)?.[side === 'from' ? 'inputDelays' : 'outputDelays'];
    return (given?.length ? given : [NO_DELAY]).map(({ clock: name, fallingEdge, delay, edge }) => {
      const clock = clocks.find((each) => each.name === name);
      return { pathClass: classes.classOf(side, { port }, clock, fallingEdge), time: delay / classes.derate, edge };
    });
  }

  /** One class for each of the register's clocks. `pin` is the library's name for the pin, once there is one. */
  atRegister(scope: Scope, clock: ClockPin, names: () => string[], role: PinRole, pin?: string): PathClass[] {
    const point = { names, role, pins: pin === undefined ? this.usualPins[role] : [pin] };
    return this.clocks
      .edgesAt(scope, clock)
      .map((edge) =>
        this.setting.classes.classOf(role === 'clock' ? 'from' : 'to', point, edge.clock, edge.fallingEdge),
      );
  }

  /** Of a net that has no driver, or that is not followed further. */
  unknown(side: Side): PathClass {
    return this.setting.classes.classOf(side, { port: '' }, undefined, false);
  }

  sourceAt(port: string): PortSource {
    const { classes, technology, typicalGate } = this.setting;
    const given = classes.constraints.ports.get(port);
    const driver = given?.driver ? driverNamed(given.driver, technology) : typicalGate.driver;
    return { kind: 'port', from: [], driver, port, given };
  }
}
