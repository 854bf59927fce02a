// Random modules with selects, masks, shifts and comparisons among their sums, and the pass with its choices forced.
import { extractSums } from '../../src/datapath/extract.js';
import type { Bit } from '../../src/design/module.js';
import { parseYosysJson } from '../../src/formats/yosys/read.js';
import { writeDesign } from '../../src/formats/yosys/write.js';
import { certificateOf } from '../../src/pass/certificate.js';
import { choosePrefixes, splice } from '../../src/pass/splice.js';
import type { Random } from '../../src/support/random.js';
import { constant, jsonOf, repeat, Sketch, type SketchCell, textOf } from '../formats-yosys/sketch.js';
import { evaluateCell } from './cells.js';
import { library, plainImplementation, technology } from '../proof/plain-mapping.js';

const COMPARISONS = ['$lt', '$le', '$gt', '$ge', '$eq', '$ne'];
const TESTS = ['$logic_not', '$reduce_or', '$reduce_bool', '$reduce_and'];

interface Value {
  bits: Bit[];
  signed: boolean;
}

/** Seeds take the operators in turn for the second value, so that a short run meets them all. */
export function randomDatapath(random: Random, turn: number) {
  const module = new Sketch();
  const chance = (share: number) => random.fraction() < share;
  const usual = chance(0.5);
  const sign = () => (chance(0.85) ? usual : !usual);
  const inputs = ['a', 'b', 'c', 'd'].map((name) => ({
    bits: module.input(name, 1 + random.below(4)),
    signed: sign(),
  }));
  const selects = module.input('s', 2);
  const [results, unused]: Value[][] = [[], []];

  const resized = ({ bits, signed }: Value, width: number) =>
    [...bits, ...repeat(signed ? bits.at(-1)! : '0', width)].slice(0, width);
  const early = (): Value =>
    chance(0.15) ? { bits: constant(random.below(16), 4), signed: sign() } : random.pick(inputs);
  const late = (): Value => {
    const { bits, signed } = unused.length > 0 && chance(0.75) ? unused.pop()! : random.pick(results);
    if (chance(0.15)) return { bits: bits.slice(random.below(bits.length)), signed };
    if (chance(0.08)) return { bits: [random.pick<Bit>(['0', selects[0]]), ...bits], signed };
    return { bits, signed: chance(0.92) ? signed : !signed };
  };
  const any = () => (chance(0.5) ? late() : early());
  const select = () => (chance(0.85) ? random.pick(selects) : late().bits.at(-1)!);
  /** Operands of unlike signs are extended by wiring, as Yosys does. */
  const cell = (type: string, operands: Value[], width: number): Value => {
    const signed = operands.some((operand) => operand.signed);
    const wired = operands.map((operand) => (signed && !operand.signed ? [...operand.bits, '0' as Bit] : operand.bits));
    return { bits: module.cell(type, wired, chance(0.85) ? width : 1 + random.below(12), { signed }), signed };
  };
  const longest = (operands: Value[]) => Math.max(...operands.map(({ bits }) => bits.length));
  const add = (type: string, operands: Value[]) => cell(type, operands, longest(operands) + 2);
  const product = (a = early(), b = chance(0.1) ? a : early()) => cell('$mul', [a, b], a.bits.length + b.bits.length);
  const choose = (values: Value[], choosers = values.slice(1).map(select)): Value => {
    const [otherwise, ...choices] = values.map((value) => resized(value, longest(values) + 1));
    const bits = module.select(otherwise, ...choices.map((each, at): [Bit, Bit[]] => [choosers[at], each]));
    return { bits, signed: values.some(({ signed }) => signed) };
  };
  const flag = (type: string, operands: Value[]) => ({ ...cell(type, operands, 1), signed: false });
  const mask = (type: string, value: Value, bit = select()) =>
    cell(type, [value, { bits: repeat(bit, value.bits.length), signed: value.signed }], value.bits.length);

  const decoded = (code: number): Bit => module.cell('$eq', [selects, constant(code, 2)], 1)[0];
  /** As Yosys writes an unsigned `first ? narrow : wide`, with the top bits as a register's reset. */
  const withReset = (narrow: Value, wide: Value, first = select(), level = chance(0.5)): Value => {
    const low = wide.bits.slice(0, narrow.bits.length);
    const chosen = level ? module.select(low, [first, narrow.bits]) : module.select(narrow.bits, [first, low]);
    const [reset] = chance(0.5) ? [first] : module.cell(level ? '$reduce_or' : '$reduce_and', [[first, selects[1]]], 1);
    const upper = wide.bits.slice(low.length);
    if (upper.length > 0)
      module.resetRegister(upper, reset, chance(0.9) ? level : !level, chance(0.7) ? 0 : random.below(4));
    return { bits: chosen, signed: false };
  };
  /** Shifted copies of one operand, each under a bit of another. */
  const rows = ({ bits, signed } = early(), masks = [...selects, ...inputs[0].bits, ...inputs[1].bits]): Value =>
    masks
      .map((bit, shift) => ({ bits: [...repeat('0', shift), ...mask('$and', { bits, signed }, bit).bits], signed }))
      .reduce((total, row, at) => add(at === masks.length - 1 && chance(0.5) ? '$sub' : '$add', [total, row]), late());

  const makers: (() => Value)[] = [
    () => product(),
    () => product(add(random.pick(['$add', '$sub']), [early(), early()])),
    () => product(late()),
    ...Array(4).fill(() => add(random.pick(['$add', '$sub']), chance(0.5) ? [late(), any()] : [any(), late()])),
    () => choose([late(), any()]),
    () => choose([product(), late()]),
    () => choose([any(), late(), product()]),
    () => choose([any(), late(), product(), late()], [1, 2, 3].map(decoded)),
    () => add('$or', [mask('$and', late(), decoded(0)), mask('$and', product(), decoded(1 + random.below(2)))]),
    (p = late()) => withReset(p, add('$add', [p, early()])),
    () => rows(),
    () =>
      product(
        late(),
        chance(0.5) ? { bits: [select()], signed: false } : { bits: constant(random.below(16), 4), signed: sign() },
      ),
    (p = late(), c = any()) => choose([add('$add', [c, p]), chance(0.5) ? add('$sub', [c, p]) : p]),
    (p = late()) => choose([p, add('$neg', [p])]),
    ...['$and', '$or', '$xor', '$xnor'].map((type) => () => add('$add', [mask(type, late()), early()])),
    (bit = select(), other = module.cell('$not', [[bit]], 1)[0]) =>
      add('$or', [mask('$and', late(), bit), mask('$and', product(), other)]),
    () =>
      add(
        random.pick(['$and', '$not']),
        [late()].flatMap((value) => [value, early()]),
      ),
    ({ bits, signed } = late()) => ({
      bits: module.cell(
        random.pick(['$shr', '$sshr']),
        [bits, constant(random.below(4), 3)],
        bits.length + random.below(2),
        { signed },
      ),
      signed,
    }),
    ({ bits, signed } = late(), at = random.below(bits.length)) =>
      add('$add', [
        add('$add', [{ bits: bits.slice(at), signed }, early()]),
        { bits: [bits[Math.max(0, at - 1)]], signed: false },
      ]),
    ...COMPARISONS.map((type) => () => flag(type, chance(0.5) ? [late(), any()] : [any(), late()])),
    ...TESTS.map(
      (type) =>
        (value = late()) =>
          choose([value, early()], flag(type, [value]).bits),
    ),
    ...['$logic_and', '$logic_or'].map(
      (type) =>
        (value = late()) =>
          choose([value, early()], flag(type, [value, any()]).bits),
    ),
    (value = late(), limit = early()) => choose([value, limit], flag(random.pick(COMPARISONS), [value, limit]).bits),
  ];
  for (let count = 2 + random.below(4), index = 0; index < count; index++) {
    const value = makers[[random.below(2), turn % makers.length][index] ?? random.below(makers.length)]();
    results.push(value);
    unused.push(value);
  }
  for (const [name, { type, connections, parameters }] of Object.entries(module.cells)) {
    if (type === '$sdff') continue;
    if (type === '$not')
      for (const table of [connections, parameters]) for (const key of ['B', 'B_WIDTH', 'B_SIGNED']) delete table[key];
    // As in any file from Yosys, every net has a name.
    module.wire(`${name}_Y`, connections.Y);
  }
  module.output(
    'y',
    unused.flatMap(({ bits }) => bits.filter((_, at) => at === 0 || chance(0.9))),
  );
  return module;
}

/** No cut is ever better, so all that can be fused is. */
export const FUSE_ALL = () => NaN;

export function sitesOf(top: Sketch, meritOf: () => number = FUSE_ALL, options = {}) {
  const source = parseYosysJson(jsonOf({ top }), 'in.json');
  const situate = (sites) =>
    sites.map(({ inputs, outputs }) => ({ arrivals: inputs.map(() => 0), tails: outputs.map(() => 0), meritOf }));
  return { source, sites: extractSums(source, options, situate).sites };
}

/** As `mapped`, with no check on the way. */
export function spliced({ source, sites }, architectureOf) {
  const prefixes = choosePrefixes(sites);
  const blocks = sites.map((site, index) => {
    const implementation = plainImplementation(site.sum, architectureOf(site.sum));
    return { site, implementation, netlist: implementation.netlist, prefix: prefixes[index] };
  });
  const result = JSON.parse(textOf(writeDesign(source.copy().apply(splice(blocks, technology)))));
  return { source, blocks, result, certificate: JSON.parse(JSON.stringify(certificateOf(blocks, library))) };
}

/** The outputs and the next states of a module of Yosys's cells and the library's, for one input vector. */
export function observe({ ports, cells }, vector: bigint): string {
  const bitsOf = (direction: string): Bit[] =>
    Object.values<Sketch['ports'][string]>(ports).flatMap((port) => (port.direction === direction ? port.bits : []));
  const values = new Map<Bit, boolean>([
    ['1', true],
    ['0', false],
  ]);
  bitsOf('input').forEach((net, at) => values.set(net, ((vector >> BigInt(at)) & 1n) === 1n));
  const all = Object.values<SketchCell>(cells);
  const outputsOf = ({ type }: SketchCell) => library.cells.get(type)?.outputs.map(({ name }) => name) ?? ['Y', 'Q'];
  const drivers = new Map(
    all.flatMap((cell) =>
      outputsOf(cell)
        .flatMap((pin) => cell.connections[pin] ?? [])
        .map((net) => [net, cell]),
    ),
  );
  const entered = new Set<SketchCell>();
  const settle = (net: Bit): boolean | undefined => {
    const cell = drivers.get(net);
    if (cell && !entered.has(cell)) {
      entered.add(cell);
      const { connections, type } = cell;
      for (const [pin, bits] of Object.entries(connections)) if (!outputsOf(cell).includes(pin)) bits.forEach(settle);
      const { inputs, outputs } = library.cells.get(type) ?? {};
      const row = inputs?.reduce((total, { name }, at) => total + (values.get(connections[name][0]) ? 2 ** at : 0), 0);
      if (!outputs) evaluateCell(cell, values);
      for (const { name, truth } of outputs ?? [])
        values.set(connections[name]?.[0], ((truth >> BigInt(row)) & 1n) === 1n);
    }
    return values.get(net);
  };
  const states = all
    .filter(({ type }) => type === '$sdff' || type === '$dffe')
    .flatMap(({ connections }) => connections.Q);
  return [...bitsOf('output'), ...states].map((net) => Number(settle(net))).join('');
}
