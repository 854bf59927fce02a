// Random modules of Yosys's arithmetic cells, and their values by BigInt.
import type { Bit } from '../../src/design/module.js';
import type { Random } from '../../src/support/random.js';
import { constant, repeat, Sketch, type SketchCell } from '../formats-yosys/sketch.js';

export function valueOf(bits: readonly Bit[], values: Map<Bit, boolean>, signed = false) {
  const value = bits.reduce((total, bit, at) => (values.get(bit) ? total | (1n << BigInt(at)) : total), 0n);
  return signed ? BigInt.asIntN(bits.length, value) : value;
}

/** Every net's value. The cells must be in topological order. */
export function evaluateCells(module: Sketch, inputValue: (bit: Bit) => boolean) {
  const values = new Map<Bit, boolean>([['1', true]]);
  for (const { direction, bits } of Object.values(module.ports)) {
    if (direction === 'input') for (const bit of bits) values.set(bit, inputValue(bit));
  }
  for (const cell of Object.values(module.cells)) evaluateCell(cell, values);
  return values;
}

/** Sets the nets of its Y. A register's Q is given its next state. */
export function evaluateCell({ type, parameters, connections }: SketchCell, values: Map<Bit, boolean>) {
  if (type === '$dffe') {
    // A register that holds shows as all zeros.
    const takes = !!values.get(connections.EN[0]) === (Number(parameters.EN_POLARITY) === 1);
    connections.Q.forEach((bit, at) => values.set(bit, takes && !!values.get(connections.D[at])));
    return;
  }
  if (type === '$sdff') {
    const resets = !!values.get(connections.SRST[0]) === (Number(parameters.SRST_POLARITY) === 1);
    const resetBits = [...String(parameters.SRST_VALUE)].reverse();
    connections.Q.forEach((bit, at) =>
      values.set(bit, resets ? resetBits[at] === '1' : !!values.get(connections.D[at])),
    );
    return;
  }
  const [a, b, invert, carry] = ['A', 'B', 'BI', 'CI'].map((port) =>
    valueOf(connections[port] ?? [], values, Number(parameters[`${port}_SIGNED`]) === 1),
  );
  const [aWidth, bWidth, yWidth] = ['A', 'B', 'Y'].map((port) => connections[port]?.length ?? 0);
  const chosen = (connections.S ?? []).findLastIndex((bit) => values.get(bit));
  const select = () => (chosen < 0 ? a : b >> BigInt(chosen * yWidth));
  const distance = BigInt.asUintN(bWidth, b);
  const y = BigInt(
    {
      $mux: select,
      $pmux: select,
      $not: () => ~a,
      $and: () => a & b,
      $or: () => a | b,
      $xor: () => a ^ b,
      $xnor: () => ~(a ^ b),
      $shr: () => BigInt.asUintN(Math.max(aWidth, yWidth), a) >> distance,
      $sshr: () => a >> distance,
      $reduce_and: () => BigInt.asIntN(aWidth, a) === -1n,
      $reduce_or: () => a !== 0n,
      $reduce_bool: () => a !== 0n,
      $logic_not: () => a === 0n,
      $logic_and: () => a !== 0n && b !== 0n,
      $logic_or: () => a !== 0n || b !== 0n,
      $eq: () => a === b,
      $ne: () => a !== b,
      $lt: () => a < b,
      $le: () => a <= b,
      $gt: () => a > b,
      $ge: () => a >= b,
      $mul: () => a * b,
      $div: () => a / b,
      $mod: () => a % b,
      $pow: () => a ** b,
      $add: () => a + b,
      $sub: () => a - b,
      $neg: () => -a,
      $pos: () => a,
      $shl: () => a << valueOf(connections.B, values),
      $alu: () => a + (invert ? ~b : b) + carry,
    }[type]!(),
  );
  connections.Y.forEach((bit, at) => values.set(bit, ((y >> BigInt(at)) & 1n) === 1n));
}

/** Most results are used once, and cut, extended or shifted in the ways that make fusing right or wrong. */
export function randomArithmetic(random: Random) {
  const module = new Sketch();
  const chance = (share: number) => random.fraction() < share;
  const inputs = ['a', 'b', 'c', 'd'].map((name) => module.input(name, 1 + random.below(3)));
  const unused: Bit[][] = [];
  const results: Bit[][] = [];

  const operand = (fromResults: number) => {
    let bits = random.pick(inputs);
    if (unused.length > 0 && chance(fromResults)) bits = chance(0.1) ? random.pick(results) : unused.pop()!;
    else if (chance(0.15)) bits = constant(random.below(8), 3);
    if (chance(0.15)) bits = bits.slice(0, 1 + random.below(bits.length));
    if (chance(0.05)) bits = bits.slice(random.below(bits.length));
    if (chance(0.25)) bits = [...bits, ...repeat(chance(0.6) ? bits.at(-1)! : '0', 1 + random.below(6))];
    if (chance(0.15)) bits = [...(chance(0.7) ? repeat('0', 1 + random.below(2)) : random.pick(inputs)), ...bits];
    if (chance(0.08)) bits = [...bits, ...random.pick([...inputs, constant(1, 1)])];
    return bits;
  };

  for (let count = 2 + random.below(5), index = 0; index < count; index++) {
    const multiplies = index === 0 || chance(0.25);
    const type = random.pick(
      multiplies ? ['$mul', '$mul', '$mul', '$pow'] : ['$add', '$add', '$sub', '$alu', '$neg', '$pos', '$shl'],
    );
    const operands = [operand(multiplies ? 0.15 : 0.8)];
    if (type === '$pow' || type === '$shl') operands.push(constant(type === '$pow' ? 2 : random.below(4), 3));
    else if (type !== '$neg' && type !== '$pos') operands.push(operand(multiplies ? 0.1 : 0.7));
    const y = module.cell(type, operands, 1 + random.below(10), { signed: chance(0.5) });
    if (type === '$alu') {
      const [BI, CI] = [constant(random.below(2), 1), [random.pick<Bit>(['0', '1', inputs[0][0]])]];
      Object.assign(module.lastCell.connections, { BI, CI, X: module.nets(y.length), CO: module.nets(y.length) });
    }
    unused.push(y);
    results.push(y);
  }
  unused.forEach((bits, index) =>
    module.output(
      `y${index}`,
      bits.filter((_, at) => at === 0 || chance(0.9)),
    ),
  );
  return module;
}
