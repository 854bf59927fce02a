// A hook's later stages, around one run of the flow's ABC: closure on the netlist, and its check against the gates
// that ABC was given.

import { cellTypes, type Design } from '../../design/design.js';
import type { Module } from '../../design/module.js';
import { isBox } from '../../design/values.js';
import { loadConstraints } from '../../formats/sdc/load.js';
import { parseYosysJson } from '../../formats/yosys/read.js';
import { blackBox } from '../../formats/yosys/rtlil.js';
import { checkNetlist } from '../../pass/check-netlist.js';
import { finishNetlist } from '../../pass/closure/finish-netlist.js';
import { callingYosys } from '../../pass/closure/in-yosys.js';
import type { DesignCheck } from '../../pass/report/design-figures.js';
import type { NetlistText } from '../../proof/written/modules.js';
import { addTo } from '../../support/groups.js';
import { findYosys } from '../../yosys/yosys.js';
import type { BuiltDesign } from './build.js';
import { tightest } from './clocks.js';
import type { FlowYosys, Words } from './flow-yosys.js';
import { withUndefinedBitsSet } from './undefined-bits.js';

export class Mapping {
  /** What the flow has run since ABC to tie constants, buffer ports and drop wires. Closure's edits need the same. */
  readonly tidying: Words[] = [];
  readonly warnings: string[] = [];
  private readonly gatesJson: Buffer;

  /** Comes just before ABC, by when the flow has settled its registers. */
  constructor(
    private readonly yosys: FlowYosys,
    private readonly built: BuiltDesign,
  ) {
    // A `flatten` after the pass leaves these, which are no logic.
    yosys.run('delete', 't:$scopeinfo');
    this.gatesJson = yosys.written('write_json');
  }

  /** With the values that the flow has since given to undefined bits. */
  gates(): Design {
    const setundef = this.tidying.find(([name]) => name === 'setundef');
    const value = setundef && (setundef.includes('-one') ? '1' : '0');
    return parseYosysJson(withUndefinedBitsSet(this.gatesJson, value), 'the design');
  }

  async close(): Promise<void> {
    const { pass, options, timings, source } = this.built;
    const { technology } = pass;
    const staged = this.yosys.staged(this.designWithBoxes());
    const { design } = staged;
    if (unmappedType(design) !== undefined) return;
    const { constraints } = loadConstraints(tightest(timings, design, technology), design, technology.library);
    const { goal, effort, verbose } = options;
    const finishing = { goal, effort, verbose, sums: pass.replacements, isFixed: instanceFinder(source) };
    this.warnings.push(...(await finishNetlist(design, technology, constraints, finishing)).warnings);
    if (design.changes().length === 0) return;
    this.yosys.edit(staged, new Map(), technology.library);
    for (const command of [['opt_clean'], ...this.tidying]) this.yosys.run(...command);
  }

  /** A difference is a `CheckError`. */
  async check(netlist: NetlistText): Promise<DesignCheck | undefined> {
    const { pass, options, source } = this.built;
    const gates = this.gates();
    const wordLevel = [...typesInUse(gates)].find((type) => /^\$[a-z]/.test(type) && !gates.modules.has(type));
    if (wordLevel !== undefined) {
      this.warnings.push(`the netlist is not checked, since the flow has left a ${wordLevel} to ABC.`);
      return undefined;
    }
    const flow = { yosys: findYosys(options.yosys ?? callingYosys()), technology: pass.technology };
    const sums = pass.replacements.map(({ entry }) => entry.check);
    const { check, warnings } = await checkNetlist(flow, { source, gates, sums, ...netlist }, options);
    this.warnings.push(...warnings);
    return check;
  }

  /** A flow need not have read the library into Yosys, which then knows no pin's direction. */
  designWithBoxes(): Design {
    const design = this.yosys.design();
    const { cells } = this.built.pass.technology.library;
    const unknown = [...cellTypes(design)].flatMap((type) => (design.modules.has(type) ? [] : (cells.get(type) ?? [])));
    if (unknown.length === 0) return design;
    this.yosys.readModules(unknown.map(blackBox));
    return this.yosys.design();
  }
}

/** A type of cell that is neither the library's nor a module, if the netlist has one. */
export function unmappedType(design: Design): string | undefined {
  return [...typesInUse(design)].find((type) => !design.modules.has(type));
}

/** Outside white boxes. */
export function typesInUse({ modules }: Design): Set<string> {
  const own = [...modules.values()].filter((module) => !isBox(module));
  return new Set(own.flatMap(({ cells }) => cells.ids().map((id) => cells.typeAt(id))));
}

/** Finds the cells that the user has instantiated. Flattening may since have put a path before their names. */
function instanceFinder({ modules }: Design): (module: Module, cell: number) => boolean {
  const namesByType = new Map<string, string[]>();
  for (const { cells } of [...modules.values()].filter((module) => !isBox(module))) {
    for (const id of cells.ids()) if (cells.typeAt(id)[0] !== '$') addTo(namesByType, cells.typeAt(id), cells.nameAt(id));
  }
  return ({ cells }, cell) => namesByType.get(cells.typeAt(cell))?.some((name) => cells.nameAt(cell).endsWith(name)) ?? false;
}
