// The optimiser never times the netlist to judge a move. These tests do, and compare.
import { expect, test } from 'vitest';
import { addColumns } from '../../src/arithmetic/adders/index.js';
import { reduceSum } from '../../src/arithmetic/reduce.js';
import { loadTechnology } from '../../src/formats/liberty/technology.js';
import { Draft } from '../../src/mapping/draft.js';
import { rebuffer } from '../../src/mapping/moves/rebuffer.js';
import { RecipeChooser } from '../../src/mapping/moves/recipe-chooser.js';
import { remap } from '../../src/mapping/moves/remap.js';
import { resize } from '../../src/mapping/moves/resize.js';
import { rewire } from '../../src/mapping/moves/rewire.js';
import { clone } from '../../src/mapping/rewriting/clone.js';
import { Rewriter } from '../../src/mapping/rewriting/rewriter.js';
import { delayModelOf } from '../../src/mapping/search/library-model.js';
import { targetOf } from '../../src/mapping/target.js';
import { GENERIC_PLATFORM, realPlatforms } from '../support/needs.js';
import { product, requestFor } from './requests.js';

const anyMacro = ({ graph, random }) => random.pick(graph.order);
const anyGate = ({ network, timer, random }) =>
  random.pick(timer.order.filter((gate) => network.owners[gate] >= 0 && network.types[gate].outputCount === 1));

const MOVES = {
  remap: (draft) => remap(draft, new RecipeChooser(draft), anyMacro(draft)),
  rewire: (draft) => rewire(draft, new RecipeChooser(draft), anyMacro(draft)),
  resize: (draft) => resize(draft, anyGate(draft)),
  rebuffer: (draft) => rebuffer(draft, draft.network.taps[anyMacro(draft).outputs[0]]),
  clone: (draft) => clone(draft, anyGate(draft)),
  rewrite: (draft) => new Rewriter(draft, draft.graph.adderBoundary()).rewrite(anyGate(draft)),
};

function draftOf(technology, seed) {
  const { sum, boundary } = requestFor(product(6), technology, {});
  const parts = { partialProducts: 'booth4', tree: 'tdm' };
  const arrivals = boundary.inputs.map(() => 0);
  const { builder, columns, outputsOf } = reduceSum(sum, parts, arrivals, delayModelOf(technology));
  const circuit = builder.finish(outputsOf(addColumns('sklansky', builder, columns)));
  return new Draft(targetOf(technology), circuit, { boundary, read: sum.read, areaWeight: 1 }, seed);
}

/** For each edit: the change in the weight of all paths as the move priced it, and as a full timing finds it. */
function changesBy(move, draft, tries) {
  const { timer, network, tally, target } = draft;
  const tau = 0.5 * target.scale.delay;
  const changes: [number, number][] = [];
  timer.update(tau);
  for (let left = tries; left > 0; left--) {
    const [before, edits] = [timer.smoothDelay, tally.edits];
    draft.beginSweep((0.1 * timer.delay) / network.cost, 0);
    move(draft);
    if (tally.edits === edits) continue;
    const predicted = timer.total - 1;
    timer.update(tau);
    changes.push([predicted, Math.expm1((timer.smoothDelay - before) / tau)]);
  }
  return changes;
}

test.each([GENERIC_PLATFORM, ...realPlatforms('nangate45')])(
  'on $name, prices agree with timing again',
  ({ conditions }) => {
    const { technology } = loadTechnology(conditions);
    for (const [name, move] of Object.entries(MOVES)) {
      const changes = [1, 2, 3].flatMap((seed) => changesBy(move, draftOf(technology, seed), 150));
      const total = (of) => changes.reduce((sum, change) => sum + Math.abs(of(change)), 0);
      const error = total(([predicted, timed]) => predicted - timed) / total(([, timed]) => timed);
      expect(changes.length, name).toBeGreaterThan(0);
      // A price leaves out the paths that enter a window twice, and the relief from gates that die behind it.
      expect(error, name).toBeLessThan(['remap', 'clone', 'rewrite'].includes(name) ? 0.4 : 0.1);
    }
  },
);
