// What the benchmarks through OpenROAD share: how designs are named, and the flags that find the flow.
import { join, parse, resolve } from 'node:path';
import type { Command } from 'commander';
import { flag, repeatableFlag } from '#mulsmith/cli/flags.js';
import { InputError } from '#mulsmith/support/errors.js';
import { withTemporaryFolder } from '#mulsmith/support/temporary.js';
import { type Multiplier, parseMultiplier } from '../shapes.js';
import { type FlowSettings, type Recipe, route, type Routed } from './flow.js';

export interface RoutedDesign {
  readonly name: string;
  readonly top: string;
  /** Its sources, unless it has a text. */
  readonly files: readonly string[];
  readonly text?: string;
  readonly clockPort: string;
  /** In the library's unit of time. */
  readonly clock: number;
}

export interface FlowFlags extends FlowSettings {
  readonly top: string;
  readonly clockPort: string;
  readonly keep?: string;
}

export function flowBenchmark(program: Command, name: string, about: string): Command {
  return program
    .command(name)
    .description(about)
    .argument(
      '<designs...>',
      "each DESIGN@CLOCK: a shape such as 16 or s24x12, or files between commas; in the library's unit",
    )
    .addOption(
      flag('--flow <folder>', "OpenROAD-flow-scripts' folder flow; it reads OPENROAD_EXE and YOSYS_EXE")
        .env('ORFS_FLOW')
        .makeOptionMandatory(),
    )
    .addOption(flag('--platform <name>', "one of the flow's").default('nangate45'))
    .addOption(flag('--top <module>', 'of designs in files').default('top'))
    .addOption(flag('--clock-port <name>', 'of designs in files').default('clk'))
    .addOption(repeatableFlag('--set <NAME=VALUE>', "one more of the flow's variables; repeatable"))
    .addOption(flag('--keep <folder>', "for the flow's results, which a later run takes as they are"));
}

export function parseDesign(word: string, { top, clockPort }: FlowFlags): RoutedDesign {
  const [, what, period] = /^(.+)@([^@]+)$/.exec(word) ?? [];
  const clock = Number(period);
  if (!(clock > 0)) throw new InputError('bad-design', `"${word}" has no clock period.`, 'Write 16@0.8 or mac.v@1.2.');
  if (!/\.s?v$/.test(what)) {
    const text = betweenRegisters(parseMultiplier(what, 'a design'));
    return { name: what, top: 'top', files: [], text, clockPort: 'clk', clock };
  }
  const files = what.split(',').map((file) => resolve(file));
  return { name: top === 'top' ? parse(files[0]).name : top, top, files, clockPort, clock };
}

export function routeDesign(design: RoutedDesign, recipe: Recipe, flags: FlowFlags): Promise<Routed> {
  const run = (folder: string): Promise<Routed> => route(design, recipe, flags, folder);
  const name = [flags.platform, design.name, design.clock, recipe, ...(flags.detailed ? ['detailed'] : [])].join('-');
  return flags.keep === undefined ? withTemporaryFolder(run) : run(join(resolve(flags.keep), name));
}

/** The ports have no sign, since OpenROAD cannot read one as Yosys writes it. */
function betweenRegisters({ signed, a, b, y }: Multiplier): string {
  const sign = signed ? 'signed ' : '';
  return `module top(input clk, input [${a - 1}:0] a, input [${b - 1}:0] b, output reg [${y - 1}:0] y);
  reg ${sign}[${a - 1}:0] ra;
  reg ${sign}[${b - 1}:0] rb;
  always @(posedge clk) begin ra <= a; rb <= b; y <= ra * rb; end
endmodule`;
}
