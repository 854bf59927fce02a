// A timer that has followed edits against one that sees the edited design for the first time.
import { expect, test } from 'vitest';
import type { Design } from '../../src/design/design.js';
import { type Module, type ModuleEdit, NO_EDIT } from '../../src/design/module.js';
import { parseYosysJson } from '../../src/formats/yosys/read.js';
import { Random } from '../../src/support/random.js';
import { Timer } from '../../src/timing/timer.js';
import { jsonOf } from '../formats-yosys/sketch.js';
import { constraintsOf } from './chips.js';
import { GENERIC } from './designs.js';
import { randomSystem, randomSystemSdc, systemTechnology } from './systems.js';

/** Gives a cell another of the same pins, or moves one of its inputs: to a constant, behind an inverter, or anywhere. */
function randomEdit(module: Module, random: Random): ModuleEdit {
  const id = random.pick(module.cells.ids().filter((each) => GENERIC.library.cells.has(module.cells.typeAt(each))));
  const cell = module.cells.at(id);
  const { inputs, ports } = GENERIC.library.cells.get(cell.type)!;
  const alike = [...GENERIC.library.cells.values()].filter(
    (other) => JSON.stringify(other.ports) === JSON.stringify(ports) && other.kind !== 'latch',
  );
  const { name: pin } = random.pick(inputs);
  const movedTo = (bit: number | '0' | '1') => ({ ...cell, connections: new Map(cell.connections).set(pin, [bit]) });
  const connections = new Map(Object.entries({ A: cell.connections.get(pin)!, Y: [module.netLimit] }));
  const inverter = { ...cell, name: `i${module.cells.idLimit}`, type: 'INV_X1', connections };
  const addedCells = random.pick([
    [{ ...cell, type: random.pick(alike).name }],
    [movedTo(module.netLimit), inverter],
    [movedTo(random.pick(['0', '1'] as const))],
    [movedTo(2 + random.below(Math.min(12, module.netLimit - 2)))],
  ]);
  return { ...NO_EDIT, removedCells: new Set([id]), addedCells };
}

function figuresOf(timer: Timer, design: Design) {
  const [top, core] = ['top', 'core'].map((name) => design.modules.get(name)!);
  const nets = Array.from({ length: top.netLimit }, (_, net) => net);
  const figures = [
    ...[timer.period, timer.slack ?? Infinity, timer.area, ...nets.map((net) => timer.slackAt(top, net))],
    ...timer.instanceSlacks(core).map(({ slack }) => slack),
    ...timer
      .wideNets(3)
      .concat(timer.violations())
      .map(({ value }) => value)
      .sort(),
  ];
  return figures.map((figure) => (Number.isFinite(figure) ? Math.round(figure * 1e6 + 0.123) : figure));
}

test('after any edits and undoings, every figure is that of a new timer', () => {
  const technology = systemTechnology();
  for (let seed = 1; seed <= 16; seed++) {
    const random = new Random(seed);
    const design = parseYosysJson(jsonOf(randomSystem(random, seed % 8 === 0).modules));
    const constraints =
      seed % 3 ? constraintsOf(design, randomSystemSdc(random, true), technology).constraints : undefined;
    const timer = new Timer(design, technology, constraints);
    const seen = new Set<string>();
    for (let step = 0; step < 12; step++) {
      const [module, checkpoint] = [design.modules.get(random.pick(['top', 'top', 'core']))!, design.checkpoint()];
      design.apply(new Map([[module.name, randomEdit(module, random)]]));
      const figures = figuresOf(timer, design);
      expect(figures, `seed ${seed}, step ${step}`).toEqual(
        figuresOf(new Timer(design, technology, constraints), design),
      );
      seen.add(figures.join());
      if (random.fraction() < 0.3) design.undoTo(checkpoint);
    }
    expect(seen.size).toBeGreaterThan(6);
  }
});
