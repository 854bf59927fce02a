// Reads an SDC file: a Tcl script, run by an interpreter of our own that can start no program and write no file.

import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Cell } from '../liberty/library.js';
import { InputError } from '../../support/errors.js';
import { displayName, readText } from '../../support/files.js';
import { excerpt, listSome } from '../../support/printable.js';
import { clockCommands, pathsBetweenGroups } from './clock-commands.js';
import type { Clock, Constraints } from './constraints.js';
import type { SdcState } from './state.js';
import { Objects, type SdcPortBit } from './objects.js';
import { Unsupported } from './options.js';
import { pathCommands } from './path-commands.js';
import { propertyCommands } from './properties.js';
import { designCommands, finishDerates } from './design-commands.js';
import { finishPort, portCommands, unconstrainedPorts } from './port-commands.js';
import { controlCommands } from './tcl/control.js';
import { dataCommands } from './tcl/data.js';
import { catchJump, Interpreter, type TclCommand } from './tcl/interpreter.js';
import { TclError } from './tcl/syntax.js';

const MAX_SDC_BYTES = 64 * 2 ** 20;
/** How many names a warning lists. */
const MAX_NAMED = 20;
const QUERY = /^(get|all|find|filter)_/;
const OUTWARD_COMMANDS = new Set(['exec', 'open', 'socket', 'load', 'cd', 'sh', 'system']);

/** What an SDC file refers to. */
export interface SdcContext {
  readonly ports: readonly SdcPortBit[];
  readonly cells: ReadonlyMap<string, Cell>;
  /** The library's units, in ns and fF. */
  readonly units: { readonly time: number; readonly capacitance: number };
  /** What the script sees as `$::env(NAME)`. */
  readonly environment: Readonly<Record<string, string | undefined>>;
}

export interface SdcResult {
  readonly constraints: Constraints;
  /** What was ignored, and the names that matched nothing. */
  readonly warnings: readonly string[];
}

export function readSdc(path: string, context: SdcContext): SdcResult {
  return parseSdc(readText(path, 'SDC file', MAX_SDC_BYTES), displayName(path), context);
}

export function parseSdc(text: string, file: string, context: SdcContext): SdcResult {
  const [ignored, tightened, unmatched] = [0, 1, 2].map(() => new Map<string, string>());
  const warnings = new Set<string>();
  const note = (notes: Map<string, string>, name: string): void => {
    const place = tcl.file === file ? `line ${tcl.line}` : `${tcl.file}:${tcl.line}`;
    if (!notes.has(name)) notes.set(name, `${excerpt(name)} (${place})`);
  };
  const tcl: Interpreter = new Interpreter((name) => {
    // As in other timers, an unbraced `a[3]` or `a[*]` is a bit of a bus.
    if (/^(\d+(:\d+)?|\*)$/.test(name)) return `[${name}]`;
    refuseForeignCommand(name);
    note(ignored, name);
    if (QUERY.test(name)) return draft.objects.unknown();
  });
  const clocks = new Map<string, Clock>();
  const draft: SdcState = {
    objects: new Objects(tcl, context.ports, clocks, (pattern) => note(unmatched, pattern)),
    cells: context.cells,
    units: { ...context.units },
    clocks,
    ports: new Map(),
    exceptions: [],
    levels: [],
    clockGroups: [],
    derates: { cell: { rise: 1, fall: 1 }, net: { rise: 1, fall: 1 }, check: { rise: 1, fall: 1 } },
    limits: {},
    ignore: (what) => note(ignored, what),
    tighten: (what) => note(tightened, what),
    warn: (warning) => void warnings.add(`${tcl.file}:${tcl.line}: ${warning}`),
  };
  for (const [name, value] of Object.entries(context.environment)) tcl.set(`env(${name})`, value ?? '');
  tcl.define({ ...controlCommands(tcl), ...dataCommands(tcl), source: sourceCommand(tcl), puts: () => {} });
  const sdc = {
    ...draft.objects.commands(),
    ...propertyCommands(draft),
    ...clockCommands(draft),
    ...portCommands(draft),
    ...pathCommands(draft),
    ...designCommands(draft),
  };
  for (const [name, command] of Object.entries(sdc)) tcl.commands.set(name, ignoringUnsupported(name, command, draft));

  const jump = catchJump(['exit', 'break', 'continue'], () => tcl.runFile(text, file));
  if (jump && jump.kind !== 'exit') {
    throw new InputError('bad-sdc', `${jump.kind} stands outside a loop.`, 'Remove it.', tcl.place);
  }
  const ports = new Map([...draft.ports].map(([name, port]) => [name, finishPort(port, clocks)]));
  const { exceptions, levels, limits, objects } = draft;
  const unconstrained = unconstrainedPorts(draft);
  return {
    constraints: {
      clocks: [...clocks.values()],
      ports,
      exceptions: [...exceptions, ...pathsBetweenGroups(draft)],
      levels,
      derates: finishDerates(draft),
      unconstrained,
      named: [...objects.named].filter((pattern) => pattern !== '*'),
      ...limits,
    },
    warnings: [
      ...warnings,
      ...listing(`${file}: ignored`, ignored),
      ...listing(`${file}: not modelled exactly, so something tighter stands for`, tightened),
      ...listing(`${file}: no port or clock matches`, unmatched),
    ],
  };
}

function refuseForeignCommand(name: string): void {
  if (OUTWARD_COMMANDS.has(name)) {
    throw new TclError(
      `An SDC file cannot use ${name}.`,
      'Pass the value in an environment variable, as $::env(NAME).',
    );
  }
  if (!/^[a-z][\w:]*$/i.test(name) || name === 'module' || name === 'library') {
    throw new TclError(`"${excerpt(name)}" is no SDC command.`, 'Check this line, and that the file is SDC.');
  }
}

function ignoringUnsupported(name: string, command: TclCommand, draft: SdcState): TclCommand {
  return (args, lines) => {
    try {
      return command(args, lines);
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      draft.ignore(error.what);
      if (QUERY.test(name)) return draft.objects.unknown();
    }
  };
}

/** A relative name is looked for in the working folder, as Tcl does, and then beside the script. */
function sourceCommand(tcl: Interpreter): TclCommand {
  return (args) => {
    const name = args.at(-1) ?? '';
    const path = [name, resolve(dirname(tcl.file), name)].find((candidate) => existsSync(candidate));
    if (path === undefined) throw new TclError(`There is no file "${name}" to source.`, 'Check its path.');
    tcl.runFile(readText(path === '-' ? './-' : path, 'SDC file', MAX_SDC_BYTES), path);
  };
}

function listing(heading: string, notes: ReadonlyMap<string, string>): string[] {
  return notes.size > 0 ? [`${heading} ${listSome([...notes.values()], MAX_NAMED)}.`] : [];
}
