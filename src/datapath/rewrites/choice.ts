// One opportunity: what its cells and each alternative cost, and the claim that an alternative makes.

import { type Bit, isNet, type Module, type ModuleCell } from '../../design/module.js';
import type { RewriteClaim } from '../../proof/rewrites/claims.js';
import { withModuleNets } from '../../proof/rewrites/rewrite.js';
import type { Operator } from '../cells/operators.js';
import type { Situation } from '../choose.js';
import type { Site } from '../site.js';
import { estimateGraph } from './estimate.js';
import type { Alternative, Opportunity } from './rule.js';

/** A rewrite must gain this much, since the estimates are rough. */
const MARGIN = 0.03;
/** A smaller gain is within their error. */
const SURE_MARGIN = 0.12;
/** The design is timed only for a rewrite that gets below one of these shares of the source's estimate. */
const PROMISING = { area: 0.97, delay: 0.9 };
/** For the timing of its neighbours, an opportunity stands for a product of operands this wide. */
const STAND_IN_BITS = 12;

/** Why the source may yet measure better: the rewrite gives up time for area, or it gains little. */
export type Doubt = 'slower' | 'close';

export interface RankedAlternative {
  /** Among the opportunity's alternatives. */
  readonly index: number;
  readonly doubts: readonly Doubt[];
}

interface Estimate {
  readonly delay: number;
  readonly area: number;
}

export class Choice {
  /** For the timer: its inputs and its results, with a placeholder sum. */
  readonly site: Site;
  /** For the search for loops: the cells that surely go. Other choices may share the rest. */
  readonly asOneGate: Site;
  /** Equal for choices that differ only in their nets. */
  readonly shape: string;
  private readonly cells: ReadonlyMap<Operator, ModuleCell>;
  private readonly results: readonly number[];
  /** Its results, and whatever else of it is read from outside. */
  private readonly outputs: readonly Bit[];

  constructor(
    private readonly module: Module,
    readonly opportunity: Opportunity,
    settings: Site['settings'],
  ) {
    const { cells, alternatives } = opportunity;
    this.cells = new Map(cells.map((operator) => [operator, module.cells.at(operator.index)]));
    this.results = alternatives[0].results.flatMap(({ nets }) => nets);
    const inside = new Set(cells.map(({ index }) => index));
    this.outputs = cells.flatMap(({ result, readers }) =>
      result.filter((_, at) => readers[at].some((id) => !inside.has(id))),
    );
    const numbers = new Map<Bit, number>();
    const renumbered = (bits: readonly Bit[]): Bit[] =>
      bits.map((bit) =>
        isNet(bit) && bit >= 0 ? (numbers.get(bit) ?? numbers.set(bit, numbers.size).get(bit)!) : bit,
      );
    this.shape = JSON.stringify([
      [...this.cells.values()].map(({ type, parameters, connections }) => [
        type,
        [...parameters],
        [...connections.values()].map(renumbered),
      ]),
      renumbered(this.outputs),
      alternatives.map(({ draft }) => draft.cells.map(({ a, b }) => [a.length, b.length])),
    ]);

    const isResult = new Set<Bit>(this.results);
    const last = cells.filter(({ result }) => result.some((net) => isResult.has(net)));
    const mayStay = new Set(alternatives.flatMap((alternative) => [...this.stayingUnder(alternative)]));
    const own = cells.filter((cell) => last.includes(cell) || !mayStay.has(cell));
    const [made, madeByOwn] = [cells, own].map((some) => new Set(some.flatMap(({ result }) => result)));
    const selects = alternatives.flatMap(({ draft }) => draft.cells.flatMap(({ select = '0' }) => select));
    const netsBut = (others: ReadonlySet<Bit>, bits: readonly Bit[]): number[] =>
      [...new Set(bits)].filter(isNet).filter((net) => net >= 0 && !others.has(net));
    const inputs = netsBut(made, [...this.operandsOf(cells), ...selects]);
    const operand = { bits: inputs.slice(0, STAND_IN_BITS).map((_, input) => input), signed: false };
    const terms = [{ factors: [operand, operand], negated: false, shift: 0 } as const];
    const sum = { inputCount: inputs.length, width: this.results.length, terms, read: this.results.map(() => true) };
    const place = { origin: cells[0].origin, module, cells: last.map(({ index }) => index), settings };
    this.site = { ...place, sum, inputs, outputs: this.results };
    this.asOneGate = {
      ...this.site,
      cells: own.map(({ index }) => index),
      inputs: netsBut(madeByOwn, this.operandsOf(own)),
    };
  }

  isPromising(): boolean {
    const written = this.estimate();
    return this.opportunity.alternatives.some((alternative) => {
      const { area, delay } = this.estimate(alternative);
      return area < PROMISING.area * written.area || delay < PROMISING.delay * written.delay;
    });
  }

  /** The alternatives that beat the source, the best first. */
  ranked(situation: Situation, log?: (line: string) => void): RankedAlternative[] {
    const rate = (alternative?: Alternative): { delay: number; merit: number } => {
      const { delay, area } = this.estimate(alternative, situation);
      const merit = situation.meritOf(delay, area);
      const name = alternative?.description ?? `${this.opportunity.written}, as written`;
      log?.(
        `rewrite: ${name}: delay ${delay.toFixed(1)} FO4, area ${area.toFixed(0)} NANDs, merit ${merit.toFixed(3)}`,
      );
      return { delay, merit };
    };
    const written = rate();
    return this.opportunity.alternatives
      .map((alternative, index) => ({ index, ...rate(alternative) }))
      .filter(({ merit }) => merit < written.merit - MARGIN)
      .sort((a, b) => a.merit - b.merit)
      .map(({ index, delay, merit }) => {
        const doubts = { slower: delay > written.delay, close: merit > written.merit - SURE_MARGIN };
        return { index, doubts: (['slower', 'close'] as const).filter((doubt) => doubts[doubt]) };
      });
  }

  claimOf(alternative: Alternative): RewriteClaim {
    const { draft, results, cases = [], decoders = [], ignoresSources } = alternative;
    const staying = this.stayingUnder(alternative);
    const namesOf = (operators: readonly Operator[]): string[] => [
      ...new Set(operators.map(({ origin }) => origin.cell)),
    ];
    return {
      module: this.module.name,
      removed: namesOf(this.opportunity.cells.filter((cell) => !staying.has(cell))),
      context: namesOf([...(ignoresSources ? [] : staying), ...decoders]),
      added: draft.cells,
      results,
      cases,
    };
  }

  private estimate(alternative?: Alternative, situation?: Situation): Estimate {
    const arrivals = new Map(this.site.inputs.map((net, input) => [net, situation?.arrivals[input] ?? 0]));
    const { added, results } = alternative
      ? withModuleNets(this.claimOf(alternative), this.module.netLimit)
      : { added: [], results: [] };
    const replaced = new Map<Bit, Bit>(results.flatMap(({ nets, bits }) => nets.map((net, at) => [net, bits[at]])));
    const now = (bit: Bit): Bit => replaced.get(bit) ?? bit;
    const staying = [...(alternative ? this.stayingUnder(alternative) : this.cells.keys())].map((own) =>
      this.cells.get(own)!,
    );
    const { area, arrivalOf } = estimateGraph([...staying, ...added], this.outputs.map(now), arrivals, new Set(added));
    const isRead = new Set(this.outputs);
    const ends = this.results.map((net, bit) =>
      isRead.has(net) ? arrivalOf(now(net)) + (situation?.tails[bit] ?? 0) : 0,
    );
    return { delay: ends.reduce((a, b) => Math.max(a, b), 1), area: area + 1 };
  }

  /** The cells of which something is still read, other than the results. */
  private stayingUnder({ draft, results }: Alternative): Set<Operator> {
    const drivers = new Map(this.opportunity.cells.flatMap((cell) => cell.result.map((net) => [net, cell] as const)));
    for (const net of this.results) drivers.delete(net);
    const read = [
      ...draft.cells.flatMap(({ a, b, select = '0' }) => [...a, ...b, select]),
      ...results.flatMap(({ bits }) => bits),
    ];
    const staying = new Set([...this.outputs, ...read].flatMap((bit) => drivers.get(bit) ?? []));
    // The set grows while it is walked.
    for (const cell of staying) for (const bit of this.operandsOf([cell])) staying.add(drivers.get(bit) ?? cell);
    return staying;
  }

  private operandsOf(operators: readonly Operator[]): Bit[] {
    return operators.flatMap((own) =>
      ['A', 'B', 'S'].flatMap((port) => this.cells.get(own)!.connections.get(port) ?? []),
    );
  }
}
