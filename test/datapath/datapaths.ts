// Random modules with selects, masks, shifts and comparisons among their sums, and the pass with its choices forced.
import { extractSums } from '../../src/datapath/extract.js';
import type { Bit } from '../../src/formats/yosys/design.js';
import { parseYosysJson } from '../../src/formats/yosys/read.js';
import { writeDesign } from '../../src/formats/yosys/write.js';
import { certificateOf } from '../../src/pass/certificate.js';
import { choosePrefixes, splice } from '../../src/pass/splice.js';
import type { Random } from '../../src/support/random.js';
import { constant, jsonOf, repeat, Sketch, textOf } from '../formats-yosys/sketch.js';
import { library, plainImplementation, technology } from '../proof/plain-mapping.js';

const COMPARISONS = ['$lt', '$le', '$gt', '$ge', '$eq', '$ne'];
const TESTS = ['$logic_not', '$reduce_or', '$reduce_bool', '$reduce_and'];

interface Value {
  bits: Bit[];
  signed: boolean;
}

export function randomDatapath(random: Random) {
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

  const makers: (() => Value)[] = [
    () => product(),
    () => product(add(random.pick(['$add', '$sub']), [early(), early()])),
    () => product(late()),
    ...Array(4).fill(() => add(random.pick(['$add', '$sub']), chance(0.5) ? [late(), any()] : [any(), late()])),
    () => choose([late(), any()]),
    () => choose([product(), late()]),
    () => choose([any(), late(), product()]),
    (p = late(), c = any()) => choose([add('$add', [c, p]), chance(0.5) ? add('$sub', [c, p]) : p]),
    (p = late()) => choose([p, add('$neg', [p])]),
    () => mask(random.pick(['$and', '$and', '$or', '$xor', '$xnor']), late()),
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
    () => flag(random.pick(COMPARISONS), chance(0.5) ? [late(), any()] : [any(), late()]),
    () => flag(random.pick(TESTS), [late()]),
    () => flag(random.pick(['$logic_and', '$logic_or']), [late(), any()]),
    (value = late(), limit = early()) => choose([value, limit], flag(random.pick(COMPARISONS), [value, limit]).bits),
  ];
  for (let count = 2 + random.below(4), index = 0; index < count; index++) {
    const value = (index === 0 ? makers[random.below(2)] : random.pick(makers))();
    results.push(value);
    unused.push(value);
  }
  for (const [name, { type, connections, parameters }] of Object.entries(module.cells)) {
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
  const result = JSON.parse(textOf(writeDesign(source, splice(blocks, technology))));
  return { source, blocks, result, certificate: JSON.parse(JSON.stringify(certificateOf(blocks, library))) };
}
