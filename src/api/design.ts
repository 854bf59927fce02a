// To users a design is only a handle, so that its inside is free to change.
import type { Design as Netlist } from '../netlist/design.js';
import * as reader from '../netlist/read.js';

declare const sealed: unique symbol;

/** A Yosys JSON netlist that has been read and checked. */
export interface Design {
  readonly [sealed]: true;
}

/** `-` is standard input. */
export function readDesign(path: string): Design {
  return reader.readDesign(path) as Netlist & Design;
}

/** `file` names it in messages. */
export function parseDesign(json: string | Uint8Array, file?: string): Design {
  return reader.parseDesign(json, file) as Netlist & Design;
}

export function netlistOf(design: Design): Netlist {
  return design as Netlist & Design;
}
