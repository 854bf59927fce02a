// A sum as it stands in a finished netlist. Closure has changed its cells and its surroundings since it was built, and
// the report's figures are of this netlist, so the pictures that give a delay or an area must be too.
import type { Technology } from '../../formats/liberty/library.js';
import { figuresOfSums, sumFinder, type BuiltSum } from '../../pass/finished-sums.js';
import { placeOfCell, sumOfCell } from '../../pass/splice.js';
import type { DesignStep } from '../../timing/path-steps.js';
import type { Timer } from '../../timing/timer.js';
import type { AnatomyPart, FinishedSum, Hop } from './anatomy.js';

type Sum = Pick<BuiltSum, 'entry'>;

/** Of those of the `drawn` sums that are still there. `sums` are all of the design's. */
export function finishedSums(
  drawn: readonly Sum[],
  sums: readonly Sum[],
  timed: Timer,
  { library }: Technology,
): Map<Sum, FinishedSum> {
  const [figures, sumOf] = [figuresOfSums(sums, timed), sumFinder(sums)];
  const byPart = timed.figuresBy((module, cell) => {
    const [sum, name] = [drawn.indexOf(sumOf(module, cell)!), module.cells.nameAt(cell)];
    const isRegister = library.cells.get(module.cells.typeAt(cell))?.kind === 'flip-flop';
    const part = (!isRegister && placeOfCell(name)?.stage) || 'register';
    return sum < 0 ? undefined : { group: `${sum} ${part}`, copy: `${sumOfCell(name)} ${part}` };
  });
  const finished = new Map<Sum, FinishedSum>();
  drawn.forEach((sum, index) => {
    if (!figures.has(sum)) return;
    const areas = [...byPart].flatMap(([group, { area }]): [AnatomyPart, number][] => {
      const [owner, part] = group.split(' ');
      return Number(owner) === index ? [[part as AnatomyPart, area]] : [];
    });
    // A pipeline's figure is its period, which the path to its latest bit does not show.
    const steps = sum.entry.pipeline ? [] : figures.get(sum)!.latestPath();
    const first = steps.findIndex(({ cell }) => cell && sumOf(cell.module, cell.index) === sum);
    finished.set(sum, { areaByPart: new Map(areas), path: first < 0 ? [] : hopsOf(steps, first) });
  });
  return finished;
}

/** All that comes before the sum's first cell is one hop. */
function hopsOf(steps: readonly DesignStep[], first: number): Hop[] {
  const inside = steps.slice(first).map(({ name, cell, edge, arrival, delay }): Hop => {
    const { stage = 'recode', column } = placeOfCell(name) ?? {};
    return { part: stage, cell: cell?.type, column, edge, start: arrival - delay, arrival };
  });
  const { edge, arrival } = steps[first - 1] ?? { edge: inside[0].edge, arrival: inside[0].start };
  return [{ part: 'inputs', edge, start: Math.min(0, arrival), arrival }, ...inside];
}
