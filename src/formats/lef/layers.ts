// The routing layers of a technology LEF file. All else in it is passed over.
import { InputError } from '../../support/errors.js';
import { displayName, readText } from '../../support/files.js';

/** Lengths are in µm, and capacitances in fF. What the file does not state is absent. */
export interface RoutingLayer {
  readonly name: string;
  readonly pitch: number;
  readonly width: number;
  readonly thickness?: number;
  readonly capacitancePerArea?: number;
  readonly capacitancePerEdge?: number;
}

/** Strings, which may hold whole statements, and comments. */
const PASSED_OVER = /"[^"]*"|#[^\n]*/g;
/** A layer's own statement. In a via or a pin, a semicolon follows the name. */
const LAYER = /(?<=^|\s)LAYER\s+([^\s;]+)\s+(?=TYPE\s)/gi;
const FF_IN_PF = 1000;

/** From the bottom up. There is at least one. */
export function readRoutingLayers(path: string): RoutingLayer[] {
  const file = displayName(path);
  const text = readText(path, 'LEF file').replace(PASSED_OVER, (found) => found.replace(/[^\n]+/g, ' '));
  const layers = [...text.matchAll(LAYER)].flatMap(({ 0: head, 1: name, index }) => {
    const [body] = text.slice(index + head.length).split(/\sEND\s/i, 1);
    if (!/^TYPE\s+ROUTING\b/i.test(body)) return [];
    const fail = (problem: string): never => {
      const line = text.slice(0, index).split('\n').length;
      throw new InputError('bad-lef', `the layer ${name} ${problem}.`, 'Correct it, or give --wire-cap.', {
        file,
        line,
      });
    };
    const statements = body.split(';').map((statement) => statement.trim().toUpperCase().split(/\s+/));
    const figure = (scale: number, ...keywords: string[]): number | undefined => {
      const words = statements.find((each) => keywords.every((keyword, at) => each[at] === keyword));
      const value = words && Number(words[keywords.length]);
      if (value === undefined || (value >= 0 && value < Infinity)) return value && scale * value;
      return fail(`has a ${keywords[0]} that is no number of zero or more`);
    };
    const [pitch, width] = ['PITCH', 'WIDTH'].map((keyword) => figure(1, keyword) || fail(`has no ${keyword}`));
    return {
      name,
      pitch,
      width,
      thickness: figure(1, 'THICKNESS'),
      capacitancePerArea: figure(FF_IN_PF, 'CAPACITANCE', 'CPERSQDIST'),
      capacitancePerEdge: figure(FF_IN_PF, 'EDGECAPACITANCE'),
    };
  });
  if (layers.length > 0) return layers;
  const remedy = "Give the technology LEF, which has LAYER statements of TYPE ROUTING, and not the cells' own.";
  throw new InputError('bad-lef', 'this file describes no routing layer.', remedy, { file });
}
