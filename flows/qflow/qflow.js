// Places and routes a mapped netlist with qflow: graywolf, then qrouter.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../src/support/errors.js';
import { runProgram } from '../../src/commands/synth/process.js';
import { withPlainFolder } from '../../src/commands/synth/yosys.js';

const TECHNOLOGY_FOLDERS = ['/usr/local/share/qflow/tech', '/usr/share/qflow/tech'];
/** The share of the rows that cells may fill. A design that does not route is placed again with the next. */
const DENSITIES = [1, 0.85, 0.7, 0.55];
/** In fF for each sink: about the mean that bench/routed.js finds. Other technologies keep mulsmith's own estimate. */
const WIRE_CAPACITANCES = new Map([['osu018', 1]]);
const INSTALL = "Install Debian's qflow and qflow-tech-osu018.";

export function findTechnology(name) {
  const folder = TECHNOLOGY_FOLDERS.map((parent) => join(parent, name)).find((path) => existsSync(path));
  if (!/^\w+$/.test(name) || !folder) throw new InputError('no-qflow', `qflow has no technology "${name}".`, INSTALL);
  const fileOf = (extension) =>
    join(
      folder,
      readdirSync(folder)
        .sort()
        .find((file) => file.endsWith(extension)),
    );
  return { name, liberty: fileOf('.lib'), placerSettings: fileOf('.par'), wireCap: WIRE_CAPACITANCES.get(name) };
}

/**
 * `verilog` is a mapped netlist with the module `top`. Gives the routed `def`, qrouter's wires as `rc`, the netlist
 * under the names that these use as Yosys `json`, and the `density` at which it routed.
 */
export async function placeAndRoute(verilog, top, technology, { seed, densities = DENSITIES } = {}) {
  if (!/^[A-Za-z]\w*$/.test(top)) {
    throw new InputError('bad-top', `qflow cannot take the module name "${top}".`, 'Use letters, digits and _ only.');
  }
  for (const density of densities) {
    // qflow's scripts quote no path.
    const routed = await withPlainFolder((folder) => attempt(folder, verilog, top, technology, { seed, density }));
    if (routed) return { ...routed, density };
  }
  throw new InputError('unroutable', 'qrouter cannot route every net.', 'Try a smaller design, or --goal area.');
}

async function attempt(folder, verilog, top, technology, { seed, density }) {
  const placer = readFileSync(technology.placerSettings, 'utf8');
  const files = {
    [`source/${top}.v`]: verilog,
    // In place of qflow's synthesis, which would map the cells anew. Its tools stumble on brackets in names.
    'source/convert.ys': `read_liberty -lib -ignore_miss_dir ${technology.liberty}
      read_verilog ${top}.v
      hierarchy -check -top ${top}
      flatten
      splitnets
      opt_clean -purge
      rename -hide w:* x:* %d
      rename -enumerate -pattern _net%
      write_json ${top}.json
      write_blif ${top}_mapped.blif\n`,
    [`layout/${top}.par`]: seed === undefined ? placer : placer.replace(/^(\*random\.seed\s*:).*/m, `$1 ${seed}`),
    // Without `nofanout`, qflow resizes and buffers by a rule of thumb.
    'project_vars.sh': `set yosys_options = "-s convert.ys"
      set nofanout = 1
      set graywolf_options = "-n"
      ${density < 1 ? `set initial_density = ${density}` : ''}\n`,
  };
  for (const name of ['source', 'synthesis', 'layout']) mkdirSync(join(folder, name));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);

  const args = ['synthesize', 'place', 'route', '-T', technology.name, top];
  const { startError, output } = await runProgram('qflow', args, { cwd: folder, env: { PWD: folder, TMPDIR: folder } });
  if (startError) throw new InputError('no-qflow', 'cannot run qflow.', INSTALL);
  const read = (name) => readFileSync(join(folder, name), 'utf8');
  if (/^Final: No failed routes/m.test(output)) {
    return { def: read(`layout/${top}.def`), rc: read(`layout/${top}.rc`), json: read(`source/${top}.json`) };
  }
  if (/^Final: Failed net routes/m.test(output)) return undefined;
  const tail = output.split('\n').slice(-10).join('\n    ');
  throw new InputError('qflow-failed', `qflow failed:\n    ${tail}`, 'Check that qflow works on a small design.');
}

/** Each net's wire capacitance in fF. In qrouter's file, each segment of a net opens with its ohms and pF. */
export function wireCapacitances(rc) {
  const lines = rc.split('\n').filter(Boolean);
  const total = (line) => Array.from(line.matchAll(/\( \S+ (\S+)/g)).reduce((sum, [, pF]) => sum + 1000 * pF, 0);
  return new Map(lines.map((line) => [line.split(' ', 1)[0], total(line)]));
}
