// Each way of installing with pip, into an empty environment, with no Node on PATH.
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { packageInfo } from '../../src/support/package-root.js';
import { PDK } from '../flows/librelane-pdk.js';
import { expectSameBehaviour, folderWith, readIn, statusesIn } from '../flows/tools.js';
import { needs, needsTool, runMulsmith } from '../support/needs.js';
import { cloneInto, programsWithoutNode, pythonOf, withOnly } from './environments.js';

const SOURCE =
  'module top(input clk, input [2:0] a, b, output reg [5:0] y); always @(posedge clk) y <= a * b; endmodule';
const SYNTH = 'synth top.v --top top --yosys embedded --effort low --min-bits 0 --jobs 2'.split(' ');
const SITE_PACKAGES = ['-c', 'import sysconfig; print(sysconfig.get_path("purelib"))'];
const FLOWS = ['librelane', 'openlane'];

const canRun =
  needs(!!process.env.CI, 'CI=true, for installs from the registry,') &&
  needsTool('git', 'yosys', 'iverilog', ...FLOWS);

describe.runIf(canRun)('with Python and no Node', () => {
  let root, programs, clone, fromNpm, fromWheel;

  /** Gives the environment's `bin`. It takes the flows' Python, so that it can run them too. */
  async function installed(name: string, what: string, cwd = root) {
    const bin = join(root, name, 'bin');
    await execa(pythonOf(FLOWS[0]), ['-m', 'venv', join(root, name)]);
    await execa(join(bin, 'python'), ['-m', 'pip', 'install', what], { cwd, ...withOnly(bin, programs) });
    return bin;
  }

  async function expectMainJob(bin: string) {
    const options = { cwd: folderWith({ 'top.v': SOURCE }), ...withOnly(bin, programs) };
    const { stderr } = await execa('mulsmith', [...SYNTH, '-o', 'out.v'], options);
    expect(stderr).toMatch(/Replaced 1 of 1[^]*It is proved as written/);
    expect(readIn(options.cwd, 'out.v')).toBe(fromNpm);
  }

  beforeAll(async () => {
    root = mkdtempSync(join(tmpdir(), 'mulsmith-pip-'));
    programs = programsWithoutNode(join(root, 'programs'));
    clone = await cloneInto(join(root, 'clone'));
    writeFileSync(join(root, 'top.v'), SOURCE);
    await runMulsmith([...SYNTH, '-o', 'out.v'], { cwd: root });
    fromNpm = readIn(root, 'out.v');
    const wheels = join(root, 'wheels');
    await execa(pythonOf(FLOWS[0]), ['-m', 'pip', 'wheel', '--no-deps', '-w', wheels, clone], withOnly(programs));
    fromWheel = await installed('größe wheel', join(wheels, `mulsmith-${packageInfo().version}-py3-none-any.whl`));
  }, 600_000);
  afterAll(() => rmSync(root, { recursive: true, force: true }));

  test('pip install . writes the netlist that the npm package writes, and leaves the clone clean', async () => {
    await expectMainJob(await installed('local', '.', clone));
    expect((await execa('git', ['status', '--short', '--ignored'], { cwd: clone })).stdout).not.toMatch(/modules|dist/);
  });

  test('so does pip install git+URL', async () => {
    await expectMainJob(await installed('git', `git+${pathToFileURL(clone)}`));
  });

  test('so does the wheel, whose command has the version, the exit codes and the pages', async () => {
    await expectMainJob(fromWheel);
    const cwd = folderWith({});
    const run = (line: string, env = {}) => {
      const only = withOnly(fromWheel, programs);
      return execa('mulsmith', line.split(' '), { cwd, ...only, env: { ...only.env, ...env }, reject: false });
    };
    expect((await run('--version')).stdout).toContain(packageInfo().version);
    const noFile = await run('map missing.json -o out.json');
    expect([noFile.exitCode, noFile.stderr]).toEqual([2, expect.stringMatching(/^error: missing.json/)]);
    const noNode = await run('--version', { MULSMITH_NODE: 'absent' });
    expect([noNode.exitCode, noNode.stderr]).toEqual([2, expect.stringMatching(/^error: cannot start absent/)]);
    await run('generate --width 2 --effort low --jobs 1 -o y.v --html page.html');
    expect(readIn(cwd, 'page.html')).toContain('<svg');
  });

  test("Yosys's Tcl command, which the hooks use, finds pip's Node", async () => {
    const script =
      'source [exec mulsmith path tcl]\nyosys read_verilog top.v\nmulsmith -effort low -report report.json';
    const cwd = folderWith({ 'top.v': SOURCE, 'script.tcl': script });
    await execa('yosys', ['-c', 'script.tcl'], { cwd, ...withOnly(fromWheel, programs) });
    expect(statusesIn(cwd)).toEqual(['replaced']);
  });

  test.each(FLOWS)('%s finds the step with no variable set', async (flow) => {
    // The environment borrows the flow's packages, which take long to install.
    const python = join(fromWheel, 'python');
    const [own, borrowed] = await Promise.all([python, pythonOf(flow)].map((each) => execa(each, SITE_PACKAGES)));
    writeFileSync(join(own.stdout, 'flow.pth'), `${borrowed.stdout}\n`);
    const config = {
      meta: { version: 2, flow: 'Classic', substituting_steps: { 'Yosys.Synthesis': 'Mulsmith.Synthesis' } },
      DESIGN_NAME: 'top',
      VERILOG_FILES: ['dir::top.v'],
      CLOCK_PORT: 'clk',
      CLOCK_PERIOD: 5,
      MULSMITH_EFFORT: 'low',
      MULSMITH_MIN_BITS: 0,
    };
    const cwd = folderWith({ 'top.v': SOURCE, 'config.json': JSON.stringify(config), ...PDK });
    const words = '--manual-pdk --pdk-root . --pdk generic --run-tag run --only Mulsmith.Synthesis config.json';
    await execa(python, ['-m', flow, ...words.split(' ')], { cwd, ...withOnly(programs), timeout: 280_000 });
    const step = `runs/run/${readdirSync(join(cwd, 'runs/run')).find((name) => name.endsWith('mulsmith-synthesis'))}`;
    expect(statusesIn(cwd, `${step}/reports/mulsmith.json`)).toEqual(['replaced']);
    await expectSameBehaviour(cwd, SOURCE, `${step}/top.nl.v`);
  });
});
