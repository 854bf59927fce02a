// The expression of several fused cells. An inner cell's result is cut to some bits, which the next cell reads as a
// signed or an unsigned number. They may be replaced by the inner expression only if what was cut off weighs nothing
// there, or if the expression's range shows that nothing was.

import type { Bit, ModuleCell } from '../design/module.js';
import { type Expression, powerOfTwo, type Product, scaled } from './expression.js';
import { wholeValues } from './range.js';
import { demand, Unproved } from './unproved.js';
import { portOf, productsOf } from './yosys-cells.js';

/** What the first cell's Y holds modulo 2^width, over the nets that the cells read from outside. */
export function expressionOfCells([root, ...inner]: readonly ModuleCell[], width: number): Expression {
  const drivers = new Map(inner.flatMap((cell) => portOf(cell, 'Y').map((bit): [Bit, ModuleCell] => [bit, cell])));
  const expanded = new Set<ModuleCell>();

  function expand(cell: ModuleCell, width: number): Expression {
    demand(!expanded.has(cell), `the result of ${cell.name} is used twice`);
    expanded.add(cell);
    return productsOf(cell).flatMap((product) =>
      product.factors.length === 1 ? expandAddend(product, width) : product,
    );
  }

  function expandAddend({ scale, factors: [form] }: Product, width: number): Expression {
    const weights = new Map([...form.weights].filter(([, weight]) => !vanishes(scale * weight, width)));
    const cells = new Set([...weights.keys()].flatMap((net) => drivers.get(net) ?? []));
    const parts = [...cells].flatMap((cell) => {
      const run = portOf(cell, 'Y').map((bit) => {
        const weight = weights.get(bit as number) ?? 0n;
        weights.delete(bit as number);
        return scale * weight;
      });
      return weighted(cell, run.slice(0, run.findLastIndex((weight) => weight !== 0n) + 1), width);
    });
    return [...parts, { scale, factors: [{ constant: form.constant, weights }] }];
  }

  /** The low bits of a cell's result, each times its weight. */
  function weighted(cell: ModuleCell, weights: readonly bigint[], width: number): Expression {
    const value = expand(cell, weights.length);
    if (doubles(weights, width) && vanishes(weights[0] * powerOfTwo(weights.length), width)) {
      return scaled(value, weights[0]);
    }
    for (const signed of [false, true]) {
      for (const { whole, bits } of wholeValues(value, weights.length, signed)) {
        // The bits above those are zeros, or copies of a sign that weighs negatively.
        const places = weights.slice(0, bits);
        if (signed) places[bits - 1] = -weights.slice(bits - 1).reduce((total, weight) => total + weight);
        if (doubles(places, width)) return scaled(whole, places[0]);
      }
    }
    throw new Unproved(`${cell.name} cannot be fused: its result is cut or extended in a way that changes its value`);
  }

  return expand(root, width);
}

const vanishes = (value: bigint, width: number): boolean => BigInt.asUintN(width, value) === 0n;

const doubles = (weights: readonly bigint[], width: number): boolean =>
  weights.every((weight, index) => vanishes(weight - weights[0] * powerOfTwo(index), width));
