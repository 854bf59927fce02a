import { chmodSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { execa } from 'execa';
import { expect } from 'vitest';
import { COMMAND, GENERIC_PLATFORM, scratchFolder } from '../support/needs.js';

export const GENERIC = GENERIC_PLATFORM.conditions.liberty[0];
export const AWKWARD = `a b$HOME 'q' "größe"`;

/** A scratch folder with these files. */
export function folderWith(files: Record<string, string | Buffer>) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
    if (String(content).startsWith('#!')) chmodSync(join(folder, name), 0o755);
  }
  return folder;
}

export const readIn = (folder: string, name: string) => readFileSync(join(folder, name), 'utf8');

export const statusesIn = (folder: string, name = 'report.json') =>
  JSON.parse(readIn(folder, name)).multipliers.map(({ status }) => status);

/** A PATH on which `mulsmith` is the built command. */
export function pathWithCommand() {
  const folder = folderWith({ mulsmith: '#!/bin/sh\nexec "$MULSMITH_NODE" "$MULSMITH_PROGRAM" "$@"\n' });
  return { PATH: folder + delimiter + process.env.PATH, MULSMITH_NODE: process.execPath, MULSMITH_PROGRAM: COMMAND };
}

export async function yosys(cwd: string, args: string[], env = {}) {
  const { exitCode, all } = await execa('yosys', ['-Q', '-T', ...args], { cwd, env, all: true, reject: false });
  return { exitCode, log: all };
}

export function expectSuccess({ exitCode, log, stderr }: { exitCode?: number; log?: string; stderr?: unknown }) {
  expect(exitCode, String(log ?? stderr).slice(-2000)).toBe(0);
}

/** Simulates a netlist beside its source in Icarus, with Yosys's reading of the Liberty files as the cells' models. */
export async function expectSameBehaviour(cwd: string, source: string, netlist: string, liberty = [GENERIC]) {
  writeFileSync(join(cwd, 'reference.v'), source);
  const script = [
    ...liberty.map((file) => `read_liberty -ignore_miss_func -ignore_miss_data_latch ${file}`),
    `read_verilog ${netlist}; hierarchy -check -top top; proc; flatten; hierarchy -top top; rename top mapped`,
    'write_verilog -noattr mapped.v; write_json mapped.json',
  ];
  expectSuccess(await yosys(cwd, ['-q', '-p', script.join('; ')]));
  const ports = Object.entries<{ direction: string; bits: [] }>(
    JSON.parse(readIn(cwd, 'mapped.json')).modules.mapped.ports,
  );
  const named = (way: string) => ports.filter(([, { direction }]) => direction === way).map(([name]) => name);
  const declare = ([name, { direction, bits }]) =>
    `${direction === 'input' ? `reg [${bits.length - 1}:0] ${name} = 0` : `wire [${bits.length - 1}:0] ${name}_top, ${name}_mapped`};`;
  const instance = (module: string) =>
    `${module} the_${module} (${[...named('input').map((name) => `.${name}(${name})`), ...named('output').map((name) => `.${name}(${name}_${module})`)]});`;
  // One input changes at a time, so that no race decides. Results count once every register has had time to load.
  writeFileSync(
    join(cwd, 'bench.v'),
    `module bench;
      ${ports.map(declare).join('\n')} ${instance('top')} ${instance('mapped')}
      integer round, wrong = 0, unknown = 0;
      task compare; if (round > 50) begin
        ${named('output')
          .map(
            (name) =>
              `if (${name}_top !== ${name}_mapped) wrong = wrong + 1; if (${name}_top[0] === 1'bx) unknown = unknown + 1;`,
          )
          .join('\n')}
      end endtask
      initial begin
        for (round = 0; round < 400; round = round + 1) begin
          ${named('input')
            .map((name) => `#1 ${name} = $random >> 8; #1 compare;`)
            .join('\n')}
        end
        $display("%0d wrong, %0d unknown", wrong, unknown);
      end
    endmodule`,
  );
  await execa('iverilog', ['-g2012', '-o', 'bench', 'bench.v', 'reference.v', 'mapped.v'], { cwd });
  expect((await execa('vvp', ['bench'], { cwd })).stdout).toBe('0 wrong, 0 unknown');
}
