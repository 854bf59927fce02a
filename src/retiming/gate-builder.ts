// Writes small functions down as cells, for the optimiser to start from.

import type { Technology } from '../formats/liberty/library.js';
import type { Match } from '../mapping/gates/gate-types.js';
import { countBits, dependsOn, range, tabulate } from '../mapping/gates/truth-table.js';
import { targetOf } from '../mapping/target.js';
import type { Instance, Net } from '../netlist/netlist.js';

export type NetOrConstant = Net | '0' | '1';

type Logic = (values: readonly boolean[]) => boolean;

export class GateBuilder<Labelled extends Instance> {
  /** Each comes before those that read it. */
  readonly instances: Labelled[] = [];
  /** For the cells that are added next. */
  label!: Omit<Labelled, 'cell' | 'inputs' | 'outputs'>;
  private readonly complements = new Map<Net, Net>();

  constructor(
    readonly technology: Technology,
    public netCount: number,
  ) {}

  add(cell: string, inputs: readonly Net[], outputs: readonly Net[]): void {
    this.instances.push({ ...this.label, cell, inputs, outputs } as Labelled);
  }

  not(net: Net): Net {
    if (!this.complements.has(net)) {
      const { cell } = targetOf(this.technology).library.inverters[0];
      this.add(cell.name, [net], [this.netCount]);
      this.complements.set(net, this.netCount++);
    }
    return this.complements.get(net)!;
  }

  /** One cell, with the inverters that it needs. If the library has none for it, the last input selects between two. */
  gate(inputs: readonly NetOrConstant[], logic: Logic): NetOrConstant {
    const nets = [...new Set(inputs)].filter((input) => typeof input === 'number');
    const valueAt = (row: number): boolean =>
      logic(inputs.map((input) => (typeof input === 'number' ? (row >> nets.indexOf(input)) & 1 : +input) === 1));
    const given = (net: Net, value: NetOrConstant): NetOrConstant =>
      this.gate(
        inputs.map((input) => (input === net ? value : input)),
        logic,
      );
    const truth = tabulate(nets.length, (row) => +valueAt(row));
    const idle = nets.find((_, index) => !dependsOn(truth, index, nets.length));
    if (idle !== undefined) return given(idle, '0');
    if (nets.length === 0) return valueAt(0) ? '1' : '0';
    if (nets.length === 1) return valueAt(1) ? nets[0] : this.not(nets[0]);

    const found = this.cheapest(nets.length, valueAt);
    if (!found) {
      const select = nets.at(-1)!;
      const nand = (a: NetOrConstant, b: NetOrConstant): NetOrConstant => this.gate([a, b], ([x, y]) => !(x && y));
      return nand(nand(select, given(select, '1')), nand(this.not(select), given(select, '0')));
    }
    const { match, inversions } = found;
    const fed = nets.map((net, index) => ((inversions >> index) & 1 ? this.not(net) : net));
    const output = this.netCount++;
    this.add(
      match.type.cell.name,
      match.type.slots.map((slot) => fed[match.feeds[slot]]),
      [output],
    );
    return inversions >> nets.length ? this.not(output) : output;
  }

  /** `inversions` has a bit for each input, and above those one for the output. */
  private cheapest(count: number, valueAt: (row: number) => boolean): { match: Match; inversions: number } | undefined {
    const { library } = targetOf(this.technology);
    const ways = range(2 << count).flatMap((inversions) => {
      const truth = tabulate(count, (row) => +valueAt((row ^ inversions) % (1 << count)) ^ (inversions >> count));
      const [match] = library.matches(count, [truth]);
      return match
        ? { match, inversions, cost: match.type.cost + countBits(inversions) * library.inverters[0].cost }
        : [];
    });
    return ways.sort((a, b) => a.cost - b.cost)[0];
  }
}
