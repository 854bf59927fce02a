// The files of an exported proof. passes/proof/check.sh says what each is for.

import { readFileSync } from 'node:fs';
import type { Library } from '../../formats/liberty/library.js';
import { MAX_LIBERTY_BYTES } from '../../formats/liberty/syntax.js';
import { readBytes } from '../../support/files.js';
import { packagePath } from '../../support/package-root.js';
import type { ExpectedModules } from './expected.js';

/** The contents of a folder, by file name. `sh check.sh NETLIST` runs the proof. */
export type ExportedProof = Readonly<Record<string, string | Uint8Array>>;

export interface ExportOption {
  /** Also make the files that `--export-proof` writes. */
  readonly exportProof?: boolean;
}

export interface WithProof {
  /** The files of the exported proof, if they were asked for. */
  readonly proof?: ExportedProof;
}

/** An input of a top module, with the value at which registers that have moved load their data. */
export interface Assumption {
  readonly module: string;
  readonly port: string;
  readonly bit: number;
  readonly value: boolean;
}

export interface ProofContents {
  readonly expected: ExpectedModules;
  /** The design around the blocks: a module in Verilog, or Yosys's JSON. */
  readonly surroundings: { readonly verilog?: string; readonly json?: Uint8Array };
  /** The longest latency of registers that have moved. */
  readonly cycles: number;
  readonly assumptions: readonly Assumption[];
  /** The sums that the proof takes as they are, each with the reason. */
  readonly uncovered: readonly string[];
  /** What else it does not show. */
  readonly limits: readonly string[];
}

const SCRIPTS = ['check.sh', 'sums.awk', 'miter.awk'];

export function proofFolder(contents: ProofContents, { sources }: Library): ExportedProof {
  const { expected, surroundings, cycles, assumptions, uncovered, limits } = contents;
  const libraries = [...new Set(sources.map(({ file }) => file))];
  // Names are spelt as in Yosys's JSON, where miter.awk meets them.
  const spelt = (name: string): string => JSON.stringify(name).slice(1, -1);
  const oneLine = (text: string): string => text.replace(/\p{Cc}/gu, '?');
  const scope = [
    ...libraries.map((_, index) => `library ${index}`),
    `cycles ${cycles}`,
    ...assumptions.map(({ module, port, bit, value }) => `assume ${spelt(module)} ${spelt(port)} ${bit} ${+value}`),
    ...[...new Set(uncovered)].map((text) => `uncovered ${oneLine(text)}`),
    ...[...new Set(limits)].map((text) => `limit ${oneLine(text)}`),
  ];
  return {
    ...Object.fromEntries(SCRIPTS.map((name) => [name, readFileSync(packagePath('passes', 'proof', name), 'utf8')])),
    ...expected.files(surroundings.verilog),
    'surroundings.json': surroundings.json ?? '{ "modules": {} }\n',
    'scope.txt': scope.map((line) => `${line}\n`).join(''),
    ...Object.fromEntries(
      libraries.map((file, index) => [`cells${index}.lib`, readBytes(file, 'Liberty file', MAX_LIBERTY_BYTES)]),
    ),
  };
}
