// To users a design is only a handle, so that its inside is free to change.
import type { Design as EditableDesign } from '../../design/design.js';
import * as reader from '../../formats/yosys/read.js';

declare const sealed: unique symbol;

/** A Yosys JSON netlist that has been read and checked. */
export interface Design {
  readonly [sealed]: true;
}

/** `-` is standard input. */
export function readDesign(path: string): Design {
  return reader.readYosysJson(path) as EditableDesign & Design;
}

/** `file` names it in messages. */
export function parseDesign(json: string | Uint8Array, file?: string): Design {
  return reader.parseYosysJson(json, file) as EditableDesign & Design;
}

export function yosysDesignOf(design: Design): EditableDesign {
  return design as EditableDesign & Design;
}
