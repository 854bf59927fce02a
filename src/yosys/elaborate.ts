// The first stage: the sources become word-level cells, in which the pass finds its sums.

import type { Library } from '../formats/liberty/library.js';
import type { Design } from '../design/design.js';
import type { Bit, ModuleEdit } from '../design/module.js';
import { parseYosysJson } from '../formats/yosys/read.js';
import { rtlilIdentifier } from '../formats/yosys/rtlil.js';
import { listSome } from '../support/printable.js';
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

const optimising = (folder: string): string[] => ['synth -noalumacc -run coarse:fine', prepare(folder, 'before_pass')];

/** Most designs need no edit between reading and optimising, and then one run of Yosys does both. */
export async function elaborate(flow: Flow, sources: Sources): Promise<ElaboratedDesign> {
  const { yosys, technology, signal } = flow;
  const read = await readSources(flow, sources, mayNeedEdits(sources, technology.library) ? undefined : optimising);
  const edits = new Map<string, ModuleEdit>();
  const driversByModule = new Map(driversOf(read.design).map((drivers) => [drivers.module, drivers]));
  for (const drivers of driversByModule.values()) {
    if (sources.wiredNet) refuseUnseenDrivers(drivers, read.design, technology.library, sources.hasZ);
    const edit = resolveThreeState(drivers, technology, read.losesZ ? ['z', 'x'] : ['z']);
    if (edit) edits.set(drivers.module.name, edit);
  }
  const withDrivers = read.design.copy().apply(edits);
  const edited = withKeptBoxes({ ...read, design: withConstantsInHeldModules(withDrivers) }, technology.library);
  const isUnedited = edited.design === withDrivers && withDrivers.revision === 0 && edited.rtlil === read.rtlil;
  const { outputs, warnings } =
    read.laterOutputs && isUnedited
      ? { outputs: read.laterOutputs, warnings: [] }
      : await runScript(yosys, {
          signal,
          files: editedFiles(edited, new Map(), technology),
          commands: (folder) => [...readEdited(folder), ...optimising(folder)],
          writers: ['write_json', 'write_rtlil'],
        });
  const design = parseYosysJson(outputs[0], 'the design');
  driversOf(design).forEach(refuseConflicts);
  const own = [
    ...sources.warnings,
    ...describeCells(sources, technology.library),
    ...(read.losesZ ? [LOST_Z] : []),
    ...(sources.switchLevel ? [`${sources.switchLevel}. ${NO_SWITCHES}`] : []),
    ...describeConflicts(
      read,
      (module, bit) =>
        !driversByModule.has(module) || !isAlwaysDriven(bit, driversByModule.get(module)!, edits.get(module.name)),
    ),
    ...(/init/i.test(read.rtlil.toString('latin1')) ? droppedInitialValues(read.design) : []),
  ];
  return { design, rtlil: outputs[1], asRead: read.design, warnings: [...own, ...read.warnings, ...warnings] };
}

/** A wrong guess costs only time. */
function mayNeedEdits({ hasZ, wiredNet, hasPassAttributes, modules }: Sources, { cells }: Library): boolean {
  const hasBox = modules.some(({ kind, types }) => kind === 'stub' || [...types].some((type) => cells.has(type)));
  return hasZ || wiredNet !== undefined || hasPassAttributes || hasBox;
}

/** A constant, or a net of logic that no three-state driver has a part in. */
function isAlwaysDriven(bit: Bit, { logic }: ModuleDrivers, threeState?: ModuleEdit): boolean {
  if (typeof bit === 'string') return bit === '0' || bit === '1';
  return logic.get(bit)?.every(({ index }) => !threeState?.removedCells.has(index)) ?? false;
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
    const found = [...new Set(names.filter((name) => cells.has(name)))];
    return found.length > 0 ? [`${warning}: ${listSome(found, 1)}.`] : [];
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
