// The flags that commands share. Commander names each option after its flag (`--wire-cap` is `wireCap`), and the
// API's options have the same names, so a command can hand its options on as they are.

import { availableParallelism } from 'node:os';
import { Option, type Command } from 'commander';
import { parseJobs } from '../commands/api/options.js';
import { ADDERS, APPROXIMATIONS, PARTIAL_PRODUCTS, TREES } from '../arithmetic/sum/choices.js';
import { SETTING_PARSERS, wholeNumber, type Parser } from '../arithmetic/sum/settings.js';
import { parseCapacitance, parsePercent, parsePeriod } from '../support/quantities.js';

/** A flag with one value, of which the last counts. The help should give its unit and default. */
export function flag<T>(usage: string, help: string, parse?: Parser<T>): Option {
  const option = new Option(usage, help);
  return parse ? option.argParser((text) => parse(text, option.long!)) : option;
}

/** A flag whose values are collected in a list, which is undefined if it is never given. */
export function repeatableFlag(usage: string, help: string): Option {
  return new Option(usage, help).argParser((text, earlier: string[] = []) => [...earlier, text]);
}

export function libertyFlag(): Option {
  return repeatableFlag(
    '--liberty <file>',
    'a Liberty library, plain or gzip; repeatable (default: the bundled generic library)',
  );
}

export function reportFlag(): Option {
  return flag('--report <file.json>', 'write the architecture and figures of each multiplier (default: none)');
}

export function htmlFlag(): Option {
  return flag('--html <page.html>', 'write a self-contained page with figures and pictures (default: none)');
}

export function yosysFlag(): Option {
  return flag('--yosys <path>', 'a program, or "embedded" (default: yosys on PATH, else the embedded one)');
}

/** Gives the fields of `Conditions`. */
export function addConditionFlags(command: Command): Command {
  return addGroup(command, 'Conditions:', [
    libertyFlag(),
    repeatableFlag(
      '--corner <name=file>',
      'a Liberty file of one more corner at which setup must be met; repeatable (default: none)',
    ),
    flag(
      '--platform <name>',
      `a preset for the flags below: its name, its file, or "none" (default: by the library's name)`,
    ),
    repeatableFlag('--dont-use <glob>', "cells to avoid, besides the preset's; repeatable (default: none)"),
    repeatableFlag('--dont-use-file <file>', 'the same from a file, a pattern to a line; repeatable (default: none)'),
    flag('--no-preset-dont-use', "leave out the preset's don't-use list, for a kit that has its own (default: add it)"),
    repeatableFlag('--allow <glob>', "cells to take off the don't-use list; repeatable (default: none)"),
    flag('--driver <cell>', 'the cell that drives each top-level input (default: from the preset or library)'),
    flag(
      '--load <fF>',
      'the load on each top-level output bit, in fF (default: from the preset or library)',
      parseCapacitance,
    ),
    flag(
      '--wire-cap <fF>',
      "one wire capacitance for each sink of every net, in fF (default: the preset's wires, else derived)",
      parseCapacitance,
    ),
    repeatableFlag(
      '--lef <file>',
      'a LEF file: its cells give areas, and its layers give wires if the preset has none; repeatable (default: none)',
    ),
  ]);
}

/** Gives the fields of `Settings`, and `strict`, `prove`, `energy`, `jobs` and `verbose`. */
export function addChoiceFlags(command: Command): Command {
  const parse = SETTING_PARSERS;
  return addGroup(command, 'Choices:', [
    flag(
      '--goal <goal>',
      'delay, area, power: the least energy, or balanced: the least area x delay (default: balanced; given a clock, the least area that meets it)',
      parse.goal,
    ),
    flag('--max-delay <ns>', 'a limit that the goal must respect, in ns (default: none)', parse.maxDelay),
    flag('--strict', 'exit with 1 if a delay limit is not met (default: warn, and give the fastest netlist)'),
    flag('--effort <level>', 'low, normal or high (default: normal)', parse.effort),
    flag('--partial-products <name>', `${PARTIAL_PRODUCTS.join(', ')} (default: searched)`, parse.partialProducts),
    flag('--tree <name>', `${TREES.join(', ')} (default: searched)`, parse.tree),
    flag('--adder <name>', `${ADDERS.join(', ')} (default: searched)`, parse.adder),
    flag(
      '--faithful',
      'a sum whose low bits nobody reads may err by less than one unit of its lowest read bit (default: exact)',
    ),
    flag('--approximate <name>', `inexact products: ${APPROXIMATIONS.join(', ')} (default: exact)`, parse.approximate),
    flag(
      '--approximate-columns <count>',
      "how many low columns are inexact (default: half of the product's)",
      parse.approximateColumns,
    ),
    flag('--no-prove', 'only simulate the new cells (default: simulate and prove them)'),
    flag('--energy', 'estimate the energy of one operation, in fJ (default: with --goal power or --activity)'),
    flag('--activity <file>', "a VCD or SAIF file with the operands' values, for energy (default: random values)"),
    flag(
      '--jobs <count>',
      `worker threads, which never change the result (default: ${availableParallelism()}, one for each processor)`,
      parseJobs,
    ),
    flag('--verbose', 'say on standard error what the search tried and where the time went (default: off)'),
  ]);
}

/** For commands that work on a whole design. Gives `sdc`, `clockPeriod`, `minBits`, `retime`, `sums` and `fuse`. */
export function addDesignFlags(command: Command, defaultMinBits = 0): Command {
  return addGroup(command, 'The design:', [
    flag('--sdc <file>', 'clocks, input and output delays, drivers and loads (default: none)'),
    flag('--clock-period <ns>', 'one clock for all registers and ports, in ns (default: none)', parsePeriod),
    flag(
      '--clock-margin <percent>',
      "the part of each clock's period to leave to placement and the clock tree (default: 0; in a flow's hook, the preset's)",
      parsePercent,
    ),
    flag('--min-bits <bits>', 'leave multipliers with a narrower operand alone; 0 takes all', wholeNumber(0)).default(
      defaultMinBits,
    ),
    flag('--retime', 'move the registers before and behind each sum into it (default: no register moves)'),
    flag('--sums', 'also take sums of many operands, and division by constants (default: in synth and the hooks)'),
    flag('--no-sums', 'leave arithmetic that holds no product to ABC (default: in map and the bare Yosys command)'),
    flag(
      '--isolation <mode>',
      'auto or off: under --goal power, gate the operands of unused products (default: auto)',
      SETTING_PARSERS.isolation,
    ),
    flag('--no-fuse', 'keep the additions and selects around products out of their trees (default: fuse)'),
  ]);
}

function addGroup(command: Command, heading: string, options: readonly Option[]): Command {
  for (const option of options) command.addOption(option.helpGroup(heading));
  return command;
}
