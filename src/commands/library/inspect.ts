// What the pass can use of a library, and what it lacks.
import { cellsThatAre, inverterCapacitance, worstDelay } from '../../formats/liberty/defaults.js';
import type { Cell, FlipFlop, LibrarySource, Technology } from '../../formats/liberty/library.js';
import { PRESET_VERSION, type Preset } from '../../formats/liberty/preset.js';
import {
  loadTechnology,
  sortedCells,
  type Conditions,
  type LoadedTechnology,
} from '../../formats/liberty/technology.js';
import { specialPurposeOf } from '../../formats/liberty/special-cells.js';
import { senseOf } from '../../formats/liberty/truth.js';
import { rounded } from '../../pass/report/report.js';
import { bestFullAdders, type FullAdderRecipe } from '../../mapping/search/library-model.js';
import { matchesCell } from '../../support/glob.js';

const LIBRARY_REPORT_VERSION = 1;
const FANOUT = 4;

export interface UsableGate {
  readonly cell: string;
  /** As the library writes it. Cells with the same truth tables share one text. */
  readonly function: string;
  readonly area: number;
  /** The slowest arc, from an ideal edge into four of the smallest inverters. */
  readonly delayNs: number;
  readonly leakageNw: number;
  /** What its name suggests, if that is `delay`, `clock`, `probe` or `dynamic`. Kits often exclude such cells. */
  readonly looksLike?: string;
}

export interface LibraryReport {
  readonly version: typeof LIBRARY_REPORT_VERSION;
  readonly sources: readonly LibrarySource[];
  /** The name of the preset that applied. */
  readonly platform?: string;
  /** All the conditions in force, as a file for `--platform`, and where each came from. */
  readonly preset: Preset & Required<Pick<Preset, 'dontUse' | 'driver' | 'loadFf' | 'wireCapFf'>>;
  readonly origins: LoadedTechnology['origins'];
  readonly gates: readonly UsableGate[];
  /** The best ways to build a full adder, for each goal. Their inputs and outputs may be inverted. */
  readonly fullAdders: readonly FullAdderRecipe[];
  readonly flipFlops: readonly (FlipFlop & Pick<UsableGate, 'cell' | 'area' | 'looksLike'>)[];
  readonly ties: Technology['ties'];
  readonly leftOut: readonly { readonly cell: string; readonly reason: string }[];
  /** What the library would be better with, and what follows from the lack. */
  readonly lacks: readonly string[];
  readonly warnings: readonly string[];
}

export function reportOnLibrary(conditions: Conditions = {}): LibraryReport {
  const loaded = loadTechnology(conditions);
  const { technology, preset, origins, warnings } = loaded;
  return {
    version: LIBRARY_REPORT_VERSION,
    sources: technology.library.sources,
    platform: preset?.name,
    preset: presetInForce(loaded),
    origins,
    gates: listGates(technology),
    fullAdders: bestFullAdders(technology),
    flipFlops: technology.flipFlops.map(({ name, area, flipFlop }) => ({
      cell: name,
      area,
      ...flipFlop!,
      looksLike: specialPurposeOf(name),
    })),
    ties: technology.ties,
    leftOut: listLeftOut(technology),
    lacks: listLacks(technology),
    warnings,
  };
}

function presetInForce({ technology, preset, dontUse }: LoadedTechnology): LibraryReport['preset'] {
  const names = sortedCells(technology.library).map(({ name }) => name);
  // A preset has no exceptions, so a pattern that covers an allowed cell is spelt out.
  const patterns = dontUse.patterns.flatMap((pattern) => {
    const covered = names.filter((name) => matchesCell(pattern, name));
    const forbidden = covered.filter((name) => dontUse.has(name));
    return forbidden.length === covered.length ? pattern : forbidden;
  });
  return {
    version: PRESET_VERSION,
    name: technology.library.name || 'unnamed',
    dontUse: [...new Set(patterns)],
    driver: technology.driver.name,
    loadFf: technology.load,
    wireCapFf: technology.wireCapacitance,
    wires: technology.wires,
    areaPerPin: technology.areaPerPin,
    clockMarginPercent: preset?.clockMarginPercent,
  };
}

function listGates({ usable }: Technology): UsableGate[] {
  const load = FANOUT * inverterCapacitance(usable);
  const texts = new Map<string, string>();
  const simplestFirst = usable.toSorted(
    (a, b) => a.outputs.length - b.outputs.length || a.inputs.length - b.inputs.length || a.area - b.area,
  );
  return simplestFirst.map((cell) => {
    const key = [cell.inputs.length, ...cell.outputs.map(({ truth }) => truth)].join();
    if (!texts.has(key)) texts.set(key, cell.outputs.map(({ name, formula }) => `${name} = ${formula}`).join('; '));
    return {
      cell: cell.name,
      function: texts.get(key)!,
      area: cell.area,
      delayNs: rounded(worstDelay(cell, load)),
      leakageNw: rounded(cell.leakage),
      looksLike: specialPurposeOf(cell.name),
    };
  });
}

function listLeftOut({ library, usable, flipFlops, ties, forbidden }: Technology): LibraryReport['leftOut'] {
  const used = new Set([...usable, ...flipFlops].map(({ name }) => name));
  for (const tie of [ties.low, ties.high]) if (tie) used.add(tie.cell);
  const reasonFor = ({ name, kind, unfit, dontUse }: Cell): string => {
    if (unfit) return unfit;
    if (dontUse) return 'marked dont_use in the library';
    if (forbidden.includes(name)) return "on the don't-use list";
    return kind === 'flip-flop' ? 'scan or other special flip-flop' : kind === 'latch' ? 'latch' : 'spare tie cell';
  };
  return [
    ...sortedCells(library).flatMap((cell) =>
      used.has(cell.name) ? [] : { cell: cell.name, reason: reasonFor(cell) },
    ),
    ...[...library.unreadable].map(([cell, problem]) => ({ cell, reason: `not understood: ${problem}` })),
  ];
}

function listLacks({ usable, flipFlops, ties }: Technology): string[] {
  const count = (...gates: Parameters<typeof cellsThatAre>[0][]): number =>
    gates.flatMap((gate) => cellsThatAre(gate, usable)).length;
  const needs: [boolean, string][] = [
    [count('buffer') > 0, 'a buffer: pairs of inverters drive large fan-outs'],
    [count('inverter') > 1, 'inverters of several strengths: large fan-outs are slow'],
    [count('xor2', 'xnor2') > 0, 'an XOR or XNOR: each takes several gates'],
    [usable.some(isAndOrInvert), 'an AOI21 or OAI21: each carry step takes two gates'],
    [usable.some(isFullAdder), 'a full-adder cell: adders are built from gates, which takes more area'],
    [flipFlops.length > 0, 'a plain flip-flop: generate cannot add registers'],
    [!!ties.low && !!ties.high, 'tie cells for 0 and 1: constants stay unmapped'],
  ];
  return needs.filter(([isMet]) => !isMet).map(([, lack]) => lack);
}

/** Of the functions that fall with each of three inputs, only AOI21 is true three times, and only OAI21 five. */
function isAndOrInvert({ inputs, outputs: [{ truth }] }: Cell): boolean {
  const ones = truth!.toString(2).replaceAll('0', '').length;
  return (
    inputs.length === 3 && [3, 5].includes(ones) && inputs.every((_, input) => senseOf(truth!, input, 3) === 'negative')
  );
}

function isFullAdder({ inputs, outputs }: Cell): boolean {
  return inputs.length === 3 && outputs.length === 2 && outputs.some(({ truth }) => truth === 0x96n || truth === 0x69n);
}
