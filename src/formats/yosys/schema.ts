// The shape of the entries of a Yosys JSON module. They are checked one by one, so that no file is ever built whole.

import { Ajv, type ErrorObject, type SchemaObject, type ValidateFunction } from 'ajv';
import type { Bit, Direction, Value } from '../../design/module.js';

export type RawValues = Record<string, Value>;

export interface RawWire {
  bits: Bit[];
  attributes?: RawValues;
  offset?: number;
  upto?: number;
}

export interface RawPort extends RawWire {
  direction: Direction;
}

export interface RawCell {
  type: string;
  parameters?: RawValues;
  attributes?: RawValues;
  port_directions?: Record<string, Direction>;
  connections: Record<string, Bit[]>;
}

/** Yosys keeps net numbers in a C `int`; this leaves room for the nets that the pass adds. */
const MAX_NET = 2_000_000_000;

const mapOf = (entry: SchemaObject): SchemaObject => ({ type: 'object', additionalProperties: entry });
const values = mapOf({ type: ['string', 'number'] });
const direction = { enum: ['input', 'output', 'inout'] };
const bits = {
  type: 'array',
  items: { type: ['integer', 'string'], minimum: 0, maximum: MAX_NET, pattern: '^[01xz]$' },
};
const range = { offset: { type: 'integer' }, upto: { type: 'integer' } };

const ajv = new Ajv({ allowUnionTypes: true, meta: false, validateSchema: false });

export const checkValues: ValidateFunction<RawValues> = ajv.compile(values);

export const checkWire: ValidateFunction<RawWire> = ajv.compile({
  type: 'object',
  required: ['bits'],
  properties: { bits, attributes: values, ...range },
});

export const checkPort: ValidateFunction<RawPort> = ajv.compile({
  type: 'object',
  required: ['direction', 'bits'],
  properties: { direction, bits, ...range },
});

export const checkCell: ValidateFunction<RawCell> = ajv.compile({
  type: 'object',
  required: ['type', 'connections'],
  properties: {
    type: { type: 'string' },
    parameters: values,
    attributes: values,
    port_directions: mapOf(direction),
    connections: mapOf(bits),
  },
});

export function describeFault({ instancePath, keyword, message, params }: ErrorObject): string {
  const subject = instancePath === '' ? 'it' : `"${instancePath.slice(1)}"`;
  if (keyword === 'pattern') return `${subject} must be a net number, "0", "1", "x" or "z".`;
  if (keyword === 'enum') return `${subject} must be one of ${params.allowedValues.join(', ')}.`;
  return `${subject} ${message?.replace(',', ' or ')}.`;
}
