// Every example of the manual is run. Those of the contributors' page are in contributing.test.ts.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { packagePath } from '../../src/support/package-root.js';
import { readIn } from '../flows/tools.js';
import { needsTool, osuPlatforms } from '../support/needs.js';
import { examplesOf, PAGES, project, textOf } from './pages.js';

/** Installing has its own test, and benchmarks take minutes: of these lines, only the script is looked for. */
const NOT_RUN = /^(npm|npx|pip) .*\n/gm;
const scriptOf = (page: string) => examplesOf(page, 'sh').join('').replace(NOT_RUN, '');

const FLOWS = 'docs/flows.md';
const flowLines = (pattern: RegExp) => scriptOf(FLOWS).match(pattern)!.join('\n');

/** The pages whose commands need no other tool. One with other needs gets a test of its own. */
const WITH_OWN_TEST = [FLOWS, 'docs/reference.md', 'docs/libraries.md'];
const PLAIN_PAGES = PAGES.filter((page) => !WITH_OWN_TEST.includes(page) && scriptOf(page) !== '');

test.each(PLAIN_PAGES)('the commands of %s run, and write what they name', async (page) => {
  const { cwd, shell } = project();
  expect(await shell(scriptOf(page))).toMatch(/proved|, bounded\./);
  const outputs = scriptOf(page).match(/(?<= (-o|--html|--csv|--testbench|--certificate) )\S+/g)!;
  expect(outputs.filter((name) => readIn(cwd, name) === '')).toEqual([]);
});

test("each command's help ends with an example that runs", async () => {
  const { shell } = project();
  const commands = ['synth', 'map', 'verify', 'generate', 'explore', 'library', 'path'];
  const helps = await shell(commands.map((name) => `mulsmith ${name} --help | tail -n 1`).join('\n'));
  expect(helps.match(/(?<=mulsmith )\w+/g)).toEqual(commands);
  expect(await shell(helps)).toMatch(/proved/);
});

test('the program of docs/generate.md runs', async () => {
  const [example] = examplesOf('docs/generate.md', 'js');
  const shown = 'console.log(verilog, report.multipliers[0].check, points[0].onFront);';
  const printed = await project().node(example.replaceAll(/width: \d+/g, 'width: 2') + shown);
  expect(printed).toMatch(/input clk[^]*endmodule\s+proved true$/);
});

test.runIf(needsTool('yosys'))('the commands and the program of docs/reference.md run', async () => {
  const { cwd, shell, node } = project();
  await shell(scriptOf('docs/reference.md').replace('prep', 'chparam -set WIDTH 3; $&'));
  expect(await node(examplesOf('docs/reference.md', 'js')[0])).toMatch(/Replaced 1 of 1/);
  for (const name of ['mapped.json', 'small.json']) expect(readIn(cwd, name)).toMatch(/mulsmith0_/);
});

test.runIf(needsTool('yosys', 'sta') && osuPlatforms('osu035').length > 0)('docs/libraries.md is true', async () => {
  const { cwd, shell } = project();
  const printed = await shell(scriptOf('docs/libraries.md'));
  expect(JSON.parse(readIn(cwd, 'osu035.json'))).toEqual(JSON.parse(examplesOf('docs/libraries.md', 'json')[0]));
  const [ours, theirs] = [/(\S+) +\S+ +proved/.exec(printed)![1], /(\S+) +data arrival time/.exec(printed)![1]];
  expect(Number(ours)).toBeCloseTo(Number(theirs), 2);
});

describe(FLOWS, () => {
  const KINDS = {
    synth: /^mulsmith synth .*/gm,
    container: /^mulsmith librelane .*/gm,
    plugin: /^yosys -m .*/gm,
    librelane: /^export PYTHONPATH.*/gm,
    qflow: /^node .*qflow.*/gm,
  };
  const [inYosys, inOpenLane] = examplesOf(FLOWS, 'tcl');

  test('has no command that is not run below, or by the tests of qflow and the stock container', () => {
    expect(Object.values(KINDS).reduce((rest, kind) => rest.replace(kind, ''), scriptOf(FLOWS))).toMatch(/^\s*$/);
  });

  test('synth', async () => {
    expect((await project().shell(flowLines(KINDS.synth))).match(/Replaced 1 of 1/g)).toHaveLength(2);
  });

  test.runIf(needsTool('yosys', 'yosys-config', 'g++'))('the plugin', async () => {
    expect(await project().shell(flowLines(KINDS.plugin))).toContain('Replaced 1 of 1');
  });

  test.runIf(needsTool('yosys'))('the Tcl command', async () => {
    const { cwd, run } = project();
    writeFileSync(join(cwd, 'script.tcl'), inYosys);
    expect(await run('yosys', ['-c', 'script.tcl'])).toContain('Replaced 1 of 1');
  });

  test('the plain script is part of the one that test/flows runs', () => {
    expect(readFileSync(packagePath('passes', 'mulsmith.ys'), 'utf8')).toContain(examplesOf(FLOWS, 'yosys')[0]);
  });

  test.runIf(needsTool('make', 'tclsh'))("each flow's setting finds its hook", async () => {
    const { run, shell } = project();
    for (const line of examplesOf(FLOWS, 'make')) {
      const makefile = `${line}do-yosys:\n\t@cat $(SYNTH_CANONICALIZE_TCL) $(YOSYS_FLAGS)\n`;
      expect(await run('make', ['-s', '-f', '-', 'do-yosys'], makefile)).toContain('attach_to_flow');
    }
    expect(await run('tclsh', [], `${inOpenLane}puts [read [open $::env(SYNTH_SCRIPT)]]\n`)).toContain('OpenLane 1');
    const [step] = Object.values(JSON.parse(examplesOf(FLOWS, 'json')[0]).meta.substituting_steps);
    const plugin = await shell(
      `${flowLines(KINDS.librelane)}\ncat "\${PYTHONPATH%%:*}"/librelane_plugin_*/__init__.py`,
    );
    expect(plugin).toContain(`id = "${step}"`);
  });
});

test.each(PAGES)('%s names only scripts that exist, and has no example that the tests cannot see', (page) => {
  const text = textOf(page);
  const { scripts } = JSON.parse(textOf('package.json'));
  const files = text.match(/\b(bench|scripts|test|src|passes|examples|schemas)\/[\w/.-]+\.(js|ts|v|ys|json)\b/g) ?? [];
  const added = examplesOf(page, 'ts').join('');
  expect(files.filter((file) => !existsSync(packagePath(file)) && !added.includes(file))).toEqual([]);
  expect((text.match(/(?<=npm run )[\w-]+/g) ?? []).filter((name) => !(name in scripts))).toEqual([]);
  expect(text.replace(/^```\w*\n.*?^```/gms, '')).not.toMatch(/\n\n {4}\S/);
});
