// Places and routes a mapped netlist with qflow: graywolf, then qrouter.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../support/errors.js';
import { runProgram } from '../../yosys/process.js';
import { withPlainFolder } from '../../yosys/yosys.js';

const TECHNOLOGY_FOLDERS = ['/usr/local/share/qflow/tech', '/usr/share/qflow/tech'];
/** The share of the rows that cells may fill. A design that does not route is placed again with the next. */
const DENSITIES = [1, 0.85, 0.7, 0.55];
/** In fF for each sink: about the mean that the qflow benchmark finds. Other technologies keep mulsmith's own estimate. */
const WIRE_CAPACITANCES = new Map([['osu018', 1]]);
const INSTALL = "Install Debian's qflow and qflow-tech-osu018.";

export interface QflowTechnology {
  readonly name: string;
  readonly liberty: string;
  readonly placerSettings: string;
  readonly wireCap?: number;
}

export interface RoutedLayout {
  readonly def: string;
  /** qrouter's wires. */
  readonly rc: string;
  /** The netlist as Yosys JSON, under the names that the layout uses. */
  readonly json: string;
  readonly density: number;
}

export function findTechnology(name: string): QflowTechnology {
  const folder = TECHNOLOGY_FOLDERS.map((parent) => join(parent, name)).find((path) => existsSync(path));
  if (!/^\w+$/.test(name) || !folder) throw new InputError('no-qflow', `qflow has no technology "${name}".`, INSTALL);
  const fileOf = (extension: string): string =>
    join(
      folder,
      readdirSync(folder)
        .sort()
        .find((file) => file.endsWith(extension))!,
    );
  return { name, liberty: fileOf('.lib'), placerSettings: fileOf('.par'), wireCap: WIRE_CAPACITANCES.get(name) };
}

/** `verilog` is a mapped netlist with the module `top`. */
export async function placeAndRoute(
  verilog: string,
  top: string,
  technology: QflowTechnology,
  seed?: number,
): Promise<RoutedLayout> {
  if (!/^[A-Za-z]\w*$/.test(top)) {
    throw new InputError('bad-top', `qflow cannot take the module name "${top}".`, 'Use letters, digits and _ only.');
  }
  for (const density of DENSITIES) {
    // qflow's scripts quote no path.
    const routed = await withPlainFolder((folder) => attempt(folder, verilog, top, technology, { seed, density }));
    if (routed) return routed;
  }
  throw new InputError('unroutable', 'qrouter cannot route every net.', 'Try a smaller design, or --goal area.');
}

async function attempt(
  folder: string,
  verilog: string,
  top: string,
  technology: QflowTechnology,
  { seed, density }: { seed?: number; density: number },
): Promise<RoutedLayout | undefined> {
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
  const read = (name: string): string => readFileSync(join(folder, name), 'utf8');
  if (/^Final: No failed routes/m.test(output)) {
    return { def: read(`layout/${top}.def`), rc: read(`layout/${top}.rc`), json: read(`source/${top}.json`), density };
  }
  if (/^Final: Failed net routes/m.test(output)) return undefined;
  const tail = output.split('\n').slice(-10).join('\n    ');
  throw new InputError('qflow-failed', `qflow failed:\n    ${tail}`, 'Check that qflow works on a small design.');
}

/** Each net's wire capacitance in fF. In qrouter's file, each segment of a net opens with its ohms and pF. */
export function wireCapacitances(rc: string): Map<string, number> {
  const lines = rc.split('\n').filter(Boolean);
  const total = (line: string): number =>
    Array.from(line.matchAll(/\( \S+ (\S+)/g)).reduce((sum, [, pF]) => sum + 1000 * Number(pF), 0);
  return new Map(lines.map((line) => [line.split(' ', 1)[0], total(line)]));
}
