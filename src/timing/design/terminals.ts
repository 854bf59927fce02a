// What the constraints say of the ports and registers at which paths start and end.

import type { PortDelay } from '../../formats/sdc/constraints.js';
import type { ClockPin } from './cell-model.js';
import { ClockTrace } from './clock-trace.js';
import type { TimingContext, PathTerminal } from './graph.js';
import type { Scope } from './hierarchy.js';
import type { Nets } from './nets.js';
import type { PathClass } from './path-classes.js';
import { type Driver, driverNamed } from '../typical-gate.js';

type Side = 'from' | 'to';

const NO_DELAY: PortDelay = { fallingEdge: false, delay: 0 };

export class Terminals {
  private readonly clocks: ClockTrace;

  constructor(
    nets: Nets,
    private readonly setting: TimingContext,
  ) {
    this.clocks = new ClockTrace(nets, setting.classes);
  }

  atPort(side: Side, port: string): PathTerminal[] {
    const { classes } = this.setting;
    const { clocks, ports } = classes.constraints;
    const given = ports.get(port)?.[side === 'from' ? 'inputDelays' : 'outputDelays'];
    return (given?.length ? given : [NO_DELAY]).map(({ clock: name, fallingEdge, delay }) => {
      const clock = clocks.find((each) => each.name === name);
      return { pathClass: classes.classOf(side, { port }, clock, fallingEdge), time: delay };
    });
  }

  atRegister(side: Side, scope: Scope, pin: ClockPin, names: () => string[]): PathClass {
    const { clock, fallingEdge } = this.clocks.edgeAt(scope, pin);
    return this.setting.classes.classOf(side, { names }, clock, fallingEdge);
  }

  /** Of a net that has no driver, or that is not followed further. */
  unknown(side: Side): PathClass {
    return this.setting.classes.classOf(side, { port: '' }, undefined, false);
  }

  driverOf(port: string): Driver {
    const { classes, technology, typicalGate } = this.setting;
    const given = classes.constraints.ports.get(port)?.driver;
    return given ? driverNamed(given, technology) : typicalGate.driver;
  }
}
