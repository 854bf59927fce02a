// Finds the clocks of a register, back through buffers, inverters, clock gates and multiplexers.

import type { Clock } from '../../formats/sdc/constraints.js';
import type { ClockPin } from './cell-model.js';
import type { Scope } from '../hierarchy.js';
import type { Nets, Segment } from './nets.js';
import { namesRegister, type PathClasses } from './path-classes.js';

export interface ClockEdge {
  readonly clock?: Clock;
  readonly fallingEdge: boolean;
}

/** A clock that lies behind more cells than this is not looked for. */
const MAX_DEPTH = 24;

/** The clocks on a net. Without a `clock`, it is some signal that buffers and inverters pass on. */
type Found = readonly { readonly clock?: Clock; readonly inverted: boolean }[];

const NO_CLOCK: Found = [{ inverted: false }];

export class ClockTrace {
  /** Whether a register was given the default clock although others enter the design. */
  hasGuessed = false;
  private readonly found = new Map<Scope, Map<number, Found>>();
  private readonly entering: readonly Clock[];

  constructor(
    private readonly nets: Nets,
    private readonly classes: PathClasses,
  ) {
    this.entering = classes.constraints.clocks.filter(({ ports, pins }) => ports.length + pins.length > 0);
  }

  edgesAt(scope: Scope, { net, fallingEdge }: ClockPin): ClockEdge[] {
    const found = net === undefined ? NO_CLOCK : this.search({ scope, net }, 0);
    this.hasGuessed ||= net !== undefined && !found[0].clock && this.entering.length > 0;
    return found.map(({ clock = this.classes.defaultClock, inverted }) => ({
      clock,
      fallingEdge: fallingEdge !== inverted,
    }));
  }

  private search(start: Segment, depth: number): Found {
    const known = this.found.get(start.scope)?.get(start.net);
    if (known || depth > MAX_DEPTH) return known ?? NO_CLOCK;
    const { segments, contacts, topPorts } = this.nets.trace(start);
    const remember = (found: Found): Found => {
      for (const { scope, net } of segments)
        this.found.set(scope, (this.found.get(scope) ?? new Map()).set(net, found));
      return found;
    };
    // A loop ends here.
    remember(NO_CLOCK);
    const defined = (clocks: readonly Clock[]): Found => remember(clocks.map((clock) => ({ clock, inverted: false })));
    const atPort = this.entering.filter(({ ports }) => topPorts.some(({ name }) => ports.includes(name)));
    if (atPort.length > 0) return defined(atPort);
    const isInput = topPorts.some(({ direction }) => direction === 'input');
    const driving = isInput ? undefined : contacts.find((contact) => this.nets.drives(contact));
    if (!driving) return NO_CLOCK;

    const { scope, cell, net } = driving;
    let names: string[] | undefined;
    const isNamed = (pin: string): boolean =>
      namesRegister(pin, (names ??= this.nets.namesOfRegister(scope, cell, [net])));
    const atPin = this.entering.filter(({ pins }) => pins.some(isNamed));
    if (atPin.length > 0) return defined(atPin);
    const source = this.nets.modelOf(scope, cell).sources.get(net)!;
    const isRepeater = source.from.length === 1;
    if (!isRepeater && this.entering.length === 0) return NO_CLOCK;
    const behind = source.from.flatMap((from, at) => {
      if (from === undefined || from < 0) return [];
      const inverts =
        source.kind === 'exact'
          ? source.driver.pin.arcs.find((arc) => arc.from === source.pins[at])?.sense === 'negative'
          : /^\$_?(logic_)?not_?$/i.test(scope.module.cells.typeAt(cell));
      const found = this.search({ scope, net: from }, depth + 1).filter(({ clock }) => clock || isRepeater);
      return found.map(({ clock, inverted }) => ({ clock, inverted: inverted !== inverts }));
    });
    const distinct = new Map(behind.map((each) => [`${each.inverted} ${each.clock?.name}`, each]));
    return distinct.size > 0 ? remember([...distinct.values()]) : NO_CLOCK;
  }
}
