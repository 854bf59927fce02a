// For scale: each sum as a Verilog expression through Yosys's `synth` and ABC, timed like our own cells.
import { OPEN, type GateNetlist, type Instance, type Net } from '../../netlist/netlist.js';
import { areaOf, cellNamed, timeNetlist } from '../../timing/block.js';
import type { Technology } from '../../formats/liberty/library.js';
import { isNet, type Bit, type Module } from '../../design/module.js';
import { parseYosysJson } from '../../formats/yosys/read.js';
import { rounded } from '../../pass/report/report.js';
import type { Request } from '../../mapping/search/implementation.js';
import type { Operand, Sum, Term } from '../../arithmetic/sum/sum.js';
import { ABC_SCRIPTS, abcCommand, abcFiles, bufferMap } from '../../yosys/lowering/abc.js';
import { runScript } from '../../yosys/yosys.js';
import type { ReferenceFlow } from './exploration.js';

const FLOWS = [
  ['Yosys, ABC for delay', ABC_SCRIPTS.delay],
  ['Yosys, ABC for area', ABC_SCRIPTS.area],
] as const;

/** The longest path through any of the sums, and their whole area. */
export async function referencesFor(
  requests: readonly Request[],
  technology: Technology,
  yosys: string,
): Promise<ReferenceFlow[]> {
  const bodies = requests.map(({ sum }) => moduleBody(sum));
  const distinct = [...new Set(bodies)];
  const references: ReferenceFlow[] = [];
  for (const [flow, script] of FLOWS) {
    const { outputs } = await runScript(yosys, {
      files: {
        'sums.v': distinct.map((body, index) => `module sum${index} ${body}`).join(''),
        'buffer.v': bufferMap(technology),
        ...abcFiles(technology, script),
      },
      commands: (folder) => [
        `read_verilog ${folder}/sums.v`,
        'synth',
        abcCommand(folder),
        `techmap -map ${folder}/buffer.v`,
        'opt_clean -purge',
      ],
      writers: ['write_json'],
    });
    const { modules } = parseYosysJson(outputs[0]);
    const netlists = distinct.map((_, index) => gatesOf(modules.get(`sum${index}`)!, technology));
    let [delay, area] = [0, 0];
    requests.forEach(({ boundary }, index) => {
      const netlist = netlists[distinct.indexOf(bodies[index])];
      delay = Math.max(delay, timeNetlist(netlist, technology, boundary).delay);
      area += areaOf(netlist, technology);
    });
    references.push({ flow, delayNs: rounded(delay), area: rounded(area) });
  }
  return references;
}

/** Ports `x` and `y`, and the rest of a module after its name. */
export function moduleBody({ inputCount, width, terms, read }: Sum): string {
  const anySigned = terms.some(({ factors }) => factors.some(({ signed }) => signed));
  const operand = ({ bits, signed }: Operand): string => {
    const names = bits.map((bit) => (typeof bit === 'number' ? `x[${bit}]` : `1'b${bit}`)).reverse();
    if ((anySigned && !signed) || bits.length === 0) names.unshift("1'b0");
    return `${anySigned ? '$signed' : ''}({${names.join(', ')}})`;
  };
  const term = ({ factors, negated, shift }: Term): string =>
    ` ${negated ? '-' : '+'} (${factors.map(operand).join(' * ')}${shift > 0 ? ` << ${shift}` : ''})`;
  const mask = `${width}'b${read.map(Number).reverse().join('')}`;
  return `(input [${Math.max(inputCount, 1) - 1}:0] x, output [${width - 1}:0] y);
  wire [${width - 1}:0] total =${terms.map(term).join('') || ' 0'};
  assign y = total & ${mask};
endmodule
`;
}

/** ABC's cells have one output each. */
function gatesOf({ ports, cells }: Module, technology: Technology): GateNetlist {
  const [x, y] = ['x', 'y'].map((name) => ports.find((port) => port.name === name)!.bits);
  const nets = new Map<Bit, Net>(x.map((bit, net) => [bit, net]));
  const drivers = new Map(
    [...cells].map((cell) => [cell.connections.get(cellNamed(cell.type, technology).outputs[0].name)![0], cell]),
  );
  const instances: Instance[] = [];
  const netOf = (bit: Bit): Net => {
    const cell = drivers.get(bit);
    if (nets.has(bit) || !cell) return nets.get(bit) ?? OPEN;
    const inputs = cellNamed(cell.type, technology).inputs.map(({ name }) => netOf(cell.connections.get(name)![0]));
    const net = nets.size;
    nets.set(bit, net);
    instances.push({ cell: cell.type, inputs, outputs: [net], stage: 'tree', column: 0 });
    return net;
  };
  const outputs = y.map((bit) => (isNet(bit) ? netOf(bit) : bit === '1' ? '1' : '0'));
  return { inputCount: x.length, netCount: nets.size, instances, outputs };
}
