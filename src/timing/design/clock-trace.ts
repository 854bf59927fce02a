// Finds the clock of a register, back through buffers, inverters and clock gates.

import type { Clock } from '../../formats/sdc/constraints.js';
import type { ClockPin } from './cell-model.js';
import type { Scope } from './hierarchy.js';
import type { Nets, Segment } from './nets.js';
import { namesRegister, type PathClasses } from './path-classes.js';

export interface ClockEdge {
  readonly clock?: Clock;
  readonly fallingEdge: boolean;
}

/** A clock that lies behind more nets than this is not looked for. */
const MAX_NETS = 256;

interface Step extends Segment {
  readonly inverted: boolean;
}

interface Found {
  readonly clock?: Clock;
  readonly inverted: boolean;
}

export class ClockTrace {
  private readonly found = new Map<Scope, Map<number, Found>>();
  private readonly entering: readonly Clock[];

  constructor(
    private readonly nets: Nets,
    private readonly classes: PathClasses,
  ) {
    const entering = classes.constraints.clocks.filter(({ ports, pins }) => ports.length + pins.length > 0);
    this.entering = entering.sort((a, b) => a.period - b.period);
  }

  edgeAt(scope: Scope, { net, fallingEdge }: ClockPin): ClockEdge {
    const found = net === undefined ? undefined : this.search({ scope, net });
    return {
      clock: found?.clock ?? this.classes.defaultClock,
      fallingEdge: fallingEdge !== (found?.inverted ?? false),
    };
  }

  /** Breadth first, so that the nearest clock counts. */
  private search(start: Segment): Found {
    const steps: Step[] = [{ ...start, inverted: false }];
    let first: readonly Segment[] | undefined;
    let found: Found = { inverted: false };
    for (let next = 0; next < Math.min(steps.length, MAX_NETS) && !found.clock; next++) {
      const step = steps[next];
      let here = this.found.get(step.scope)?.get(step.net);
      if (here && next === 0) return here;
      if (!here) {
        const { segments, clock } = this.follow(step, steps);
        first ??= segments;
        here = { clock, inverted: false };
        // What is known of a large clock net must outlive this search.
        if (clock) this.remember(segments, here);
      }
      // Without a clock to look for, the search ends where a chain of buffers and inverters does.
      const isOrigin = this.entering.length === 0 && steps.length !== next + 2;
      if (here.clock || isOrigin) found = { clock: here.clock, inverted: here.inverted !== step.inverted };
      if (isOrigin) break;
    }
    this.remember(first!, found);
    return found;
  }

  /** Gives the clock that is defined on a net, or else adds the nets behind it to `steps`. */
  private follow(step: Step, steps: Step[]): { segments: readonly Segment[]; clock?: Clock } {
    const { segments, contacts, topPorts } = this.nets.trace(step);
    const atPort = this.entering.find(({ ports }) => topPorts.some(({ name }) => ports.includes(name)));
    if (atPort) return { segments, clock: atPort };
    const driving = contacts.find((contact) => this.nets.drives(contact));
    if (!driving) return { segments };
    const { scope, cell, net } = driving;
    const names = this.nets.namesOfRegister(scope, cell, [net]);
    const atPin = this.entering.find(({ pins }) => pins.some((pin) => namesRegister(pin, names)));
    if (atPin) return { segments, clock: atPin };
    const source = this.nets.modelOf(scope, cell).sources.get(net)!;
    source.from.forEach((from, at) => {
      const inverts =
        source.kind === 'exact'
          ? source.driver.pin.arcs.find((arc) => arc.from === source.pins[at])?.sense === 'negative'
          : /^\$_?not_?$/i.test(scope.module.cells.typeAt(cell));
      if (from !== undefined && from >= 0) steps.push({ scope, net: from, inverted: step.inverted !== inverts });
    });
    return { segments };
  }

  private remember(segments: readonly Segment[], found: Found): void {
    for (const { scope, net } of segments) this.found.set(scope, (this.found.get(scope) ?? new Map()).set(net, found));
  }
}
