import type { Literal } from '../../arithmetic/circuit.js';
import { FIRST_OUTPUT, SLOTS } from '../gates/arc-tables.js';
import type { GateType } from '../gates/gate-types.js';
import { NO_LITERAL } from './network.js';

const MOST_PATCH_GATES = 192;
export const MOST_PATCH_NETS = 384;

/** Gates to put into a window, in topological order. The first nets are the window's sources. */
export class Patch {
  gateCount = 0;
  netCount = 0;
  /** A bit for each source that is priced as if its driver gave the complement. */
  invertedSources = 0;
  readonly types: GateType[] = [];
  readonly owners = new Int32Array(MOST_PATCH_GATES);
  readonly pins = new Int32Array(MOST_PATCH_GATES * SLOTS);
  readonly literals = new Int32Array(MOST_PATCH_NETS);
  /** The net that feeds each terminal, or -1 to leave that terminal out of a price. */
  readonly feeds = new Int32Array(MOST_PATCH_NETS);

  clear(sourceCount: number, terminalCount: number): this {
    this.gateCount = this.invertedSources = 0;
    this.netCount = sourceCount;
    for (let terminal = 0; terminal < terminalCount; terminal++) this.feeds[terminal] = -1;
    return this;
  }

  addNet(literal: Literal = NO_LITERAL): number {
    this.literals[this.netCount] = literal;
    return this.netCount++;
  }

  /** Returns where the caller must write the gate's pins. */
  addGate(type: GateType, owner: number): number {
    this.types[this.gateCount] = type;
    this.owners[this.gateCount] = owner;
    return SLOTS * this.gateCount++;
  }

  /** Adds a gate of one input, and returns its output. */
  addRepeater(type: GateType, owner: number, input: number, literal: Literal): number {
    const at = this.addGate(type, owner);
    this.pins[at] = input;
    return (this.pins[at + FIRST_OUTPUT] = this.addNet(literal));
  }
}
