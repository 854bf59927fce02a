// The few gates around a flip-flop, found by truth table. Functions have four variables and are 16-bit numbers.
import { cellsThatAre, cheapest } from '../formats/liberty/defaults.js';
import type { Cell } from '../formats/liberty/library.js';

export const VARIABLES = { data: 0xaaaa, held: 0xcccc, enable: 0xf0f0, reset: 0xff00 } as const;
export const ALWAYS = 0xffff;

/** A tree of cells. A leaf has no cell, and is known by its function. */
export interface ControlLogic {
  readonly truth: number;
  readonly cell?: Cell;
  readonly inputs: readonly ControlLogic[];
}

export const leaf = (truth: number): ControlLogic => ({ truth, inputs: [] });

export function logicArea({ cell, inputs }: ControlLogic): number {
  return inputs.reduce((area, input) => area + logicArea(input), cell?.area ?? 0);
}

function gate(cell: Cell, ...inputs: ControlLogic[]): ControlLogic {
  let truth = 0;
  for (let row = 0; row < 16; row++) {
    const pins = inputs.reduce((word, input, pin) => word | (((input.truth >> row) & 1) << pin), 0);
    truth |= Number((cell.outputs[0].truth! >> BigInt(pins)) & 1n) << row;
  }
  return { truth, cell, inputs };
}

export class LogicMaker {
  private readonly inverter: Cell;
  private readonly nand?: Cell;
  private readonly nor?: Cell;

  /** `signals` are the functions that cost nothing. */
  constructor(
    private readonly usable: readonly Cell[],
    private readonly signals: readonly number[],
  ) {
    const smallest = (kind: Parameters<typeof cellsThatAre>[0]) =>
      cheapest(cellsThatAre(kind, usable), ({ area }) => area);
    this.inverter = smallest('inverter')!;
    this.nand = smallest('nand2');
    this.nor = smallest('nor2');
  }

  not(logic: ControlLogic): ControlLogic {
    if (this.signals.includes(logic.truth ^ ALWAYS)) return leaf(logic.truth ^ ALWAYS);
    return logic.cell === this.inverter ? logic.inputs[0] : gate(this.inverter, logic);
  }

  and(a: ControlLogic, b: ControlLogic): ControlLogic {
    if (a.truth === ALWAYS || b.truth === 0) return b;
    if (b.truth === ALWAYS || a.truth === 0) return a;
    return this.nand ? this.not(gate(this.nand, a, b)) : gate(this.nor!, this.not(a), this.not(b));
  }

  or(a: ControlLogic, b: ControlLogic): ControlLogic {
    if (a.truth === 0) return b;
    return b.truth === 0 ? a : this.not(this.and(this.not(a), this.not(b)));
  }

  /** The logic itself, and the smallest single cell that does the same, with or without an inverter after it. */
  alternatives(logic: ControlLogic): ControlLogic[] {
    if (!logic.cell) return [logic];
    const complement = this.singleCell(logic.truth ^ ALWAYS);
    return [logic, this.singleCell(logic.truth) ?? [], complement ? this.not(complement) : []].flat();
  }

  private singleCell(truth: number): ControlLogic | undefined {
    const cells = this.usable.filter(({ inputs, outputs }) => outputs.length === 1 && inputs.length <= 4);
    for (const cell of cells.sort((a, b) => a.area - b.area)) {
      for (const signals of arrangements(this.signals, cell.inputs.length)) {
        const logic = gate(cell, ...signals.map(leaf));
        if (logic.truth === truth) return logic;
      }
    }
    return undefined;
  }
}

function arrangements(items: readonly number[], length: number): number[][] {
  if (length === 0) return [[]];
  return arrangements(items, length - 1).flatMap((start) =>
    items.filter((item) => !start.includes(item)).map((item) => [...start, item]),
  );
}
