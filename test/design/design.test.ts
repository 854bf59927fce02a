import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isNet, scalarWire } from '../../src/design/module.js';
import { parseYosysJson } from '../../src/formats/yosys/read.js';
import { writeDesign } from '../../src/formats/yosys/write.js';
import { Random } from '../../src/support/random.js';
import { jsonOf, multiplier, textOf } from '../formats-yosys/sketch.js';

const read = () => parseYosysJson(jsonOf({ top: multiplier(3, 3) }));
const netsOf = (cell) => [...cell.connections.values()].flat().filter(isNet);

/** Removes some cells, adds a few on old and new nets, and may join a net to another. */
function randomEdit({ cells, ports, netLimit }, random: Random) {
  const nets = [...new Set([...ports.flatMap(({ bits }) => bits), ...[...cells].flatMap(netsOf)])].filter(isNet);
  const added = Array.from({ length: random.below(4) }, (_, at) => netLimit + at);
  const addedCells = added.map((net) => ({
    name: `cell${net}`,
    type: '$_NOT_',
    parameters: new Map(),
    attributes: new Map(),
    connections: new Map(Object.entries({ A: [random.pick(nets)], Y: [net] })),
    directions: new Map(Object.entries({ A: 'input', Y: 'output' })),
  }));
  const [from, to] = [random.pick(nets), random.pick(nets)];
  return {
    removedCells: new Set(cells.ids().filter(() => random.below(4) === 0)),
    addedCells,
    addedWires: added.map((net) => scalarWire(`wire${net}`, net)),
    aliases: new Map(from === to || random.below(2) ? [] : [[from, to]]),
  };
}

/** All that a reader of the module can see, but for ids. */
function viewOf(design) {
  const { cells, wires, ports, netLimit } = design.modules.get('top');
  const on = (entries, net) => entries.on(net).map((id) => entries.nameAt(id));
  const nets = Array.from({ length: 60 }, (_, net) => [on(cells, net), on(wires, net)]);
  expect(netLimit).toBeGreaterThan(Math.max(...[...cells].flatMap(netsOf)));
  return { count: cells.count, cells: [...cells], wires: [...wires], ports, nets };
}

test('an edited design reads as its written JSON does, and undoing returns to each earlier state', () => {
  const property = fc.property(fc.nat(), (seed) => {
    const [design, random, states] = [read(), new Random(seed), []];
    for (let step = 0; step < 6; step++) {
      states.push({ checkpoint: design.checkpoint(), view: viewOf(design), text: textOf(writeDesign(design)) });
      design.apply(new Map([['top', randomEdit(design.modules.get('top'), random)]]));
      expect(viewOf(design)).toEqual(viewOf(parseYosysJson(textOf(writeDesign(design)))));
      expect(viewOf(design.copy())).toEqual(viewOf(design));
    }
    for (const { checkpoint, view, text } of states.reverse()) {
      design.undoTo(checkpoint);
      expect([viewOf(design), textOf(writeDesign(design))]).toEqual([view, text]);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test('it tells which cells an edit and its undoing have touched, and leaves a copy alone', () => {
  const design = read();
  const [module, copy, checkpoint] = [design.modules.get('top'), design.copy(), design.checkpoint()];
  design.apply(new Map([['top', { removedCells: new Set([0]), addedCells: [], addedWires: [], aliases: new Map() }]]));
  expect([module.cells.count, copy.modules.get('top').cells.count]).toEqual([0, 1]);
  const { revision } = design;
  expect(design.touchedSince(revision).size).toBe(0);
  design.undoTo(checkpoint);
  expect([...design.touchedSince(revision).get(module)]).toEqual([0]);
});
