// The exported proof of a whole design. What is expected is the design as it stood when the sums' cells had been put
// in, with each sum's cells replaced by its arithmetic. Later steps may have rewritten any gate, across the edges of
// the sums too: check.sh compares all logic between ports and registers, and needs no net of a sum to have survived.

import { cellTypes, type Design } from '../../design/design.js';
import { type Module, type ModuleCell, type ModuleEdit, NO_VALUES } from '../../design/module.js';
import { isBox } from '../../design/values.js';
import { writeDesign } from '../../formats/yosys/write.js';
import type { Implementation } from '../../mapping/search/implementation.js';
import { Unproved } from '../../proof/unproved.js';
import { CellRoles } from '../../proof/written/cell-roles.js';
import type { PassResult } from '../map.js';
import type { Replacement } from '../replace.js';
import { describeOrigin } from '../report/places.js';
import { addSum, MOVED_REGISTERS_LIMIT } from './blocks.js';
import { ExpectedModules } from './expected.js';
import { type ExportedProof, proofFolder } from './folder.js';
import { type LocatedSum, locateSums } from './locate.js';
import { useMappedCells } from './registers.js';
import { RetimedSums } from './retimed.js';
import { SurroundingsEditor } from './surroundings-editor.js';

const SOURCE_LIMIT =
  'that these files say what your source does. Read them, or compare them with it: each multiplier is one operator there';

/**
 * `design` was read from JSON, and has the sums' cells as they were built. `finished` is the mapped netlist, if
 * `design` still has Yosys's one-bit registers in place of its cells.
 */
export function exportDesignProof(
  design: Design,
  { replacements, technology, report }: Pick<PassResult, 'replacements' | 'technology' | 'report'>,
  finished?: Design,
): ExportedProof {
  const { library } = technology;
  const expected = new ExpectedModules();
  const instantiated = cellTypes(design);
  const retimed = new RetimedSums(expected, library, ({ name }) => !instantiated.has(name));
  const pinsOf = ({ ports }: Module) => new Map(ports.map(({ name, direction }) => [name, direction]));
  const roles = new CellRoles(technology, new Map([...design.modules].map(([name, module]) => [name, pinsOf(module)])));
  const uncovered: string[] = [];
  const limits = [
    SOURCE_LIMIT,
    ...(report.rewrites ?? []).map(
      (rewrite) =>
        `${describeOrigin(rewrite)}: the rewrite of ${rewrite.written} into ${rewrite.became}, which is left to "mulsmith verify"`,
    ),
  ];
  // Equal sums share an implementation.
  const blocks = new Map<Implementation, string>();
  const blockOf = ({ site, implementation }: Replacement): string => {
    if (!blocks.has(implementation)) blocks.set(implementation, addSum(expected, site.sum, implementation));
    return blocks.get(implementation)!;
  };

  const edits = new Map<string, ModuleEdit>();
  const found = new Set<Replacement>();
  for (const module of [...design.modules.values()].filter((module) => !isBox(module))) {
    const editor = new SurroundingsEditor(module);
    const sums = locateSums(module, replacements, library);
    for (const located of sums) {
      const { replacement } = located;
      const place = describeOrigin(replacement.site.origin);
      found.add(replacement);
      try {
        const addLogic = (): string => blockOf(replacement);
        const block = replacement.pipelined ? retimed.add(located, sums, addLogic) : addLogic();
        editor.replace(located.cells, instanceOf(block, located, editor));
        if (replacement.site.words)
          limits.push(`${place}: the fusion of its sum with the logic around it, which is left to "mulsmith verify"`);
      } catch (error) {
        if (!(error instanceof Unproved)) throw error;
        uncovered.push(`${place}: ${error.message}`);
      }
    }
    const mapped = finished?.modules.get(module.name)?.cells;
    if (mapped)
      useMappedCells(editor, module, new Map(mapped.ids().map((id) => [mapped.nameAt(id), mapped.typeAt(id)])), roles);
    edits.set(module.name, editor.finish());
  }
  for (const { site } of replacements.filter((replacement) => !found.has(replacement))) {
    uncovered.push(
      `${describeOrigin(site.origin)}: it has no cells of its own in the design, or shares some with another sum`,
    );
  }

  const { cycles, assumptions } = retimed;
  if (assumptions.length > 0) limits.push(MOVED_REGISTERS_LIMIT);
  const json = Buffer.concat([...writeDesign(design.copy().apply(edits))].map((piece) => Buffer.from(piece)));
  return proofFolder({ expected, surroundings: { json }, cycles, assumptions, uncovered, limits }, library);
}

function instanceOf(type: string, { prefix, inputs, outputs }: LocatedSum, editor: SurroundingsEditor): ModuleCell {
  return {
    name: `${prefix}block`,
    type,
    parameters: NO_VALUES,
    attributes: NO_VALUES,
    connections: new Map([
      ['in', inputs.map((bit) => bit ?? '0')],
      ['out', outputs.map((bit) => bit ?? editor.newNet())],
    ]),
    directions: new Map([
      ['in', 'input'],
      ['out', 'output'],
    ]),
  };
}
