// The recorded values of each sum's inputs, from the files that `--activity` and its attribute name.
import { statSync } from 'node:fs';
import type { Site } from '../datapath/site.js';
import { MOST_OPERATIONS, type Traces } from '../formats/activity/dump.js';
import { type BitName, type ModuleNames, NameMatcher } from '../formats/activity/match.js';
import { readDump } from '../formats/activity/read.js';
import { bitNames } from '../formats/sdc/constraints.js';
import type { Design } from '../design/design.js';
import type { Module } from '../design/module.js';
import { displayName } from '../support/files.js';
import { groupBy } from '../support/groups.js';
import { togglesOf } from '../timing/power/workload.js';
import { describeOrigin } from './report/places.js';

/** A block whose inputs are looked for. */
export interface ObservedBlock {
  readonly module: ModuleNames;
  /** All the names of each input. */
  readonly inputs: readonly (readonly BitName[])[];
}

export interface Observation {
  readonly traces?: Traces;
  readonly warning?: string;
}

const MOST_NAMES_SHOWN = 6;

/** For each site its traces, if it has a file. */
export async function activityOf(
  design: Design,
  sites: readonly Site[],
): Promise<{ traces: (Traces | undefined)[]; warnings: string[] }> {
  const traces = new Map<Site, Traces | undefined>();
  const warnings = new Set<string>();
  const recorded = sites.filter(({ settings }) => settings.activity !== undefined);
  const names = new Map(
    groupBy(recorded, (site) => site.module).map(([{ module }]) => [module, namesOf(module, design)]),
  );
  for (const sharing of groupBy(recorded, ({ settings }) => settings.activity)) {
    const blocks = sharing.map(({ module, inputs }) => ({
      module: names.get(module)!,
      inputs: inputs.map((net) => namesOfNet(module, net)),
    }));
    (await observe(sharing[0].settings.activity!, blocks)).forEach(({ traces: found, warning }, index) => {
      traces.set(sharing[index], found);
      if (warning) warnings.add(`${describeOrigin(sharing[index].origin)}: ${warning}`);
    });
  }
  return { traces: sites.map((site) => traces.get(site)), warnings: [...warnings] };
}

/** A run asks the same several times, and a dump may be long, or a pipe. */
const remembered = new Map<string, { key: string; observations: Promise<Observation[]> }>();

export function observe(path: string, blocks: readonly ObservedBlock[]): Promise<Observation[]> {
  const key = JSON.stringify([versionOf(path), blocks.map(({ module, inputs }) => [module.instances, inputs])]);
  if (remembered.get(path)?.key !== key) remembered.set(path, { key, observations: readObservations(path, blocks) });
  return remembered.get(path)!.observations;
}

function versionOf(path: string): string {
  try {
    const stats = statSync(path);
    return stats.isFile() ? `${stats.ino} ${stats.size} ${stats.ctimeMs}` : '';
  } catch {
    // What is wrong with the path is for the reader to say.
    return '';
  }
}

async function readObservations(path: string, blocks: readonly ObservedBlock[]): Promise<Observation[]> {
  /** By block, the bits of each of its instances. */
  let matches: number[][][] = [];
  const all = await readDump(path, (wires) => {
    const matcher = new NameMatcher(wires);
    const scopes = new Map([...new Set(blocks.map(({ module }) => module))].map((one) => [one, matcher.scopesOf(one)]));
    matches = blocks.map(({ module, inputs }) =>
      scopes.get(module)!.map((scope) => inputs.map((names) => scope.bitOf(names))),
    );
    return matches.flat();
  });
  let next = 0;
  return blocks.map(({ inputs }, block) => {
    const found = matches[block].flatMap(() => (all[next++] ? [all[next - 1]!] : []));
    const missing = inputs.filter((_, input) => matches[block].every((bits) => bits[input] < 0));
    const traces = found.length > 0 ? pooledTraces(found) : undefined;
    if (missing.length > 0) {
      const count = `${missing.length} of its ${inputs.length} input bits`;
      return { traces, warning: `${displayName(path)} lacks ${count}, which are taken as random: ${listed(missing)}.` };
    }
    return traces
      ? { traces }
      : { warning: `its inputs never change in ${displayName(path)}, and are taken as random.` };
  });
}

function listed(bits: readonly (readonly BitName[])[]): string {
  const wires = [...new Set(bits.map((names) => names[0]?.wire ?? 'nets without a name'))];
  return wires.slice(0, MOST_NAMES_SHOWN).join(', ') + (wires.length > MOST_NAMES_SHOWN ? ', ...' : '');
}

/** One recording that has a stretch of each, for blocks that are built once. */
export function pooledTraces(recordings: readonly Traces[]): Traces {
  const distinct = [...new Map(recordings.map((traces) => [traces.join(), traces])).values()];
  const share = Math.max(32, Math.floor(MOST_OPERATIONS / distinct.length));
  return distinct[0].map((_, input) => {
    const stretches = distinct.map((traces, at) => {
      const spare = Math.max(0, traces[input].length - share);
      const start = Math.floor((spare * at) / Math.max(1, distinct.length - 1));
      return traces[input].slice(start, start + share);
    });
    return stretches.includes('') ? '' : stretches.join('');
  });
}

/** Equal for recordings in which the same inputs are about as busy. */
export function activityKeyOf(traces: Traces = []): string {
  const rates = traces.map((trace) => (trace ? togglesOf(trace) : NaN));
  return groupBy(rates, (_, input) => input >> 2)
    .map((four) => Math.round((4 * four.reduce((total, rate) => total + rate)) / four.length))
    .join();
}

const isPublic = (name: string): boolean => !name.startsWith('$');

function namesOf(module: Module, design: Design): ModuleNames {
  const wires = module.wires.ids().map((index) => module.wires.nameAt(index));
  const instances = [...design.modules.values()].flatMap(({ cells }) =>
    cells.ids().flatMap((index) => (cells.typeAt(index) === module.name ? [cells.nameAt(index)] : [])),
  );
  return { wires: wires.filter(isPublic), instances };
}

/** Its shortest name, as Verilog has it. */
export function nameOfNet(module: Module, net: number): string | undefined {
  const { wires } = module;
  const names = wires.on(net).flatMap((index) => {
    const wire = wires.at(index);
    return isPublic(wire.name) ? bitNames(wire)[wire.bits.indexOf(net)] : [];
  });
  return names.sort((a, b) => a.length - b.length)[0];
}

function namesOfNet({ wires }: Module, net: number): BitName[] {
  return wires
    .on(net)
    .filter((index) => isPublic(wires.nameAt(index)))
    .map((index) => {
      const { name, bits, offset, upto } = wires.at(index);
      const place = bits.indexOf(net);
      return { wire: name, index: offset + (upto ? bits.length - 1 - place : place), place };
    });
}
