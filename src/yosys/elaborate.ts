// The first stage: the sources become word-level cells, in which the pass finds its sums.

import type { Library } from '../formats/liberty/library.js';
import type { Design } from '../design/design.js';
import type { Bit, Module, ModuleEdit } from '../design/module.js';
import { parseYosysJson } from '../formats/yosys/read.js';
import { rtlilIdentifier } from '../formats/yosys/rtlil.js';
import { describeConflicts } from './conflicts.js';
import { driversOf, refuseConflicts, type ModuleDrivers } from './drivers.js';
import { editedFiles, readEdited, type Flow, type StagedDesign } from './flow.js';
import { withConstantsInHeldModules } from './held-constants.js';
import { boxesThatStay, droppedInitialValues } from './inspect.js';
import { prepare } from './prepare.js';
import { readSources, type ReadDesign } from './sources/read.js';
import type { Sources } from './sources/sources.js';
import { resolveThreeState } from './three-state.js';
import { refuseUnseenDrivers } from './wired-nets.js';
import { runScript } from './yosys.js';

export interface ElaboratedDesign extends StagedDesign {
  /** Before anything was optimised. */
  readonly asRead: Design;
}

const LOST_Z =
  "read_slang keeps a z only in the form enable ? data : 'z. A port that is assigned z or x is left undriven, and any other z counts as x.";
const NO_SWITCHES =
  'Yosys takes a pull or a weak driver for a strong one, and a tran for an assignment. On a port, instantiate a cell.';

export async function elaborate(flow: Flow, sources: Sources): Promise<ElaboratedDesign> {
  const { yosys, technology, signal } = flow;
  const read = await readSources(flow, sources);
  const edits = new Map<string, ModuleEdit>();
  const firmNets = new Map<Module, ReadonlySet<Bit>>();
  for (const drivers of driversOf(read.design)) {
    if (sources.wiredNet) refuseUnseenDrivers(drivers, read.design, technology.library, sources.hasZ);
    const edit = resolveThreeState(drivers, technology, read.losesZ ? ['z', 'x'] : ['z']);
    if (edit) edits.set(drivers.module.name, edit);
    firmNets.set(drivers.module, firmNetsOf(drivers, edit));
  }
  const edited = { ...read, design: withConstantsInHeldModules(read.design.copy().apply(edits)) };
  const { outputs, warnings } = await runScript(yosys, {
    signal,
    files: editedFiles(withKeptBoxes(edited, technology.library), new Map(), technology),
    commands: (folder) => [...readEdited(folder), 'synth -noalumacc -run coarse:fine', prepare(folder, 'before_pass')],
    writers: ['write_json', 'write_rtlil'],
  });
  const design = parseYosysJson(outputs[0], 'the design');
  driversOf(design).forEach(refuseConflicts);
  const own = [
    ...sources.warnings,
    ...describeCells(sources, technology.library),
    ...(read.losesZ ? [LOST_Z] : []),
    ...(sources.switchLevel ? [`${sources.switchLevel}. ${NO_SWITCHES}`] : []),
    ...describeConflicts(read, (module, bit) => !firmNets.get(module)?.has(bit)),
    ...droppedInitialValues(read.design),
  ];
  return { design, rtlil: outputs[1], asRead: read.design, warnings: [...own, ...read.warnings, ...warnings] };
}

/** The constants, and the nets of logic that three-state drivers have no part in. */
function firmNetsOf({ logic }: ModuleDrivers, threeState?: ModuleEdit): Set<Bit> {
  const firm = new Set<Bit>(['0', '1']);
  for (const [net, drivers] of logic)
    if (!drivers.some(({ index }) => threeState?.removedCells.has(index))) firm.add(net);
  return firm;
}

/** Yosys removes an instance whose outputs nothing reads, unless its module has `keep`. */
function withKeptBoxes(read: ReadDesign, library: Library): StagedDesign {
  const headers = new Set([...boxesThatStay(read.design, library)].map((name) => `module ${rtlilIdentifier(name)}`));
  if (headers.size === 0) return read;
  const keep = (line: string): string =>
    headers.has(Buffer.from(line, 'latin1').toString()) ? `attribute \\keep 1\n${line}` : line;
  return { ...read, rtlil: Buffer.from(read.rtlil.toString('latin1').replace(/^module .*/gm, keep), 'latin1') };
}

function describeCells({ modules, netlists }: Sources, { cells }: Library): string[] {
  const about = (names: readonly string[], warning: string): string[] => {
    const [first, ...others] = new Set(names.filter((name) => cells.has(name)));
    return first === undefined ? [] : [`${warning}: ${first}${others.length > 0 ? ` and ${others.length} more` : ''}.`];
  };
  const moduleNames = modules.map(({ name }) => name);
  const unordered = modules
    .flatMap(({ positionalTypes }) => [...positionalTypes])
    .filter((name) => !moduleNames.includes(name));
  return [
    ...about(
      netlists.length > 0 ? [] : moduleNames,
      "The library's cells take the place of the sources' modules of the same name",
    ),
    ...about(
      unordered,
      "Pins that are connected by position follow the Liberty file's order, since no Verilog stub gives one",
    ),
  ];
}
