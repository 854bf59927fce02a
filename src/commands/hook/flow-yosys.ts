// The Yosys of a running flow, as its hook sees it. The flow's side is flows/flow.tcl, or synthesize.py in LibreLane.
//
// The two sides take turns on standard input and output, a line at a time. The flow sends the hook's flags, and then
// each command of its script before it runs it. The hook may answer `run COMMAND` any number of times, to which the
// flow replies with an empty line, and ends its turn with `proceed` or `skip`. Each word of a command or a flag is an x
// and its UTF-8 bytes in hexadecimal, so nothing needs quoting. If the hook fails, it says why on standard error and ends.

import { readFileSync, readSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import type { Design, Edits } from '../../design/design.js';
import type { Library } from '../../formats/liberty/library.js';
import { parseYosysJson } from '../../formats/yosys/read.js';
import { changedModules } from '../../formats/yosys/rtlil.js';
import { InputError } from '../../support/errors.js';
import { whenReady } from '../../support/files.js';
import { packagePath } from '../../support/package-root.js';
import { inStage } from '../../support/stages.js';
import type { StagedDesign } from '../../yosys/flow.js';
import type { PreparingPart } from '../../yosys/prepare.js';

/** A Yosys command, word by word. */
export type Words = readonly string[];

/** Whether the flow is to run its own command, or the hook has done so in its place. */
export type Answer = 'proceed' | 'skip';

export class FlowYosys {
  private readonly chunk = Buffer.alloc(2 ** 16);

  /** `folder` is for the files that go to and fro. */
  constructor(private readonly folder: string) {}

  /** Undefined once the flow has ended. Nothing follows a line until it is answered. */
  receive(): Words | undefined {
    let line = '';
    while (!line.endsWith('\n')) {
      const count = inStage("the flow's Yosys", () => whenReady(() => readSync(0, this.chunk)));
      if (count === 0) return undefined;
      line += this.chunk.toString('latin1', 0, count);
    }
    return (line.match(/x\w*/g) ?? []).map((word) => Buffer.from(word.slice(1), 'hex').toString());
  }

  answer(answer: Answer): void {
    send(answer);
  }

  run(...words: Words): void {
    send(['run', ...words.map((word) => `x${Buffer.from(word).toString('hex')}`)].join(' '));
    if (this.receive()) return;
    throw new InputError('yosys-error', `Yosys ended in "${words.join(' ')}".`, "The flow's log says why.");
  }

  prepare(part: PreparingPart): void {
    this.run('script', packagePath('passes', 'prepare.ys'), part);
  }

  /** What a back end writes, given its command without a file name. */
  written(...command: Words): Buffer {
    const path = join(this.folder, 'written');
    this.run(...command, path);
    return readFileSync(path);
  }

  design(): Design {
    return parseYosysJson(this.written('write_json'), 'the design');
  }

  /** The design in the two forms that `edit` needs. */
  staged(design: Design = this.design()): StagedDesign {
    return { design, rtlil: this.written('write_rtlil'), warnings: [] };
  }

  /** Hands Yosys the edits that were made in the staged design, and these. */
  edit({ design, rtlil }: StagedDesign, edits: Edits, library: Library): void {
    this.readModules([...changedModules(rtlil, design, edits, library)]);
  }

  readModules(rtlil: readonly (string | Uint8Array)[]): void {
    const path = join(this.folder, 'modules.il');
    writeFileSync(path, Buffer.concat(rtlil.map((piece) => Buffer.from(piece))));
    this.run('read_rtlil', '-overwrite', path);
  }
}

function send(line: string): void {
  const bytes = Buffer.from(`${line}\n`);
  for (let at = 0; at < bytes.length;) at += whenReady(() => writeSync(1, bytes, at));
}
