// A block of gates in OpenSTA, under the conditions that the timer assumes. Net i is called ni, and instance i ci.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { OPEN, type GateNetlist } from '../../src/netlist/netlist.js';
import type { Technology } from '../../src/formats/liberty/library.js';
import { readBytes } from '../../src/support/files.js';
import { withTemporaryFolder } from '../../src/support/temporary.js';

export const PERIOD_NS = 100;

/** Runs `commands` after the set-up, and returns what they print. Each output must have a net of its own. */
export function runOpenSta(netlist: GateNetlist, technology: Technology, commands: string) {
  const { library, driver, load, wireCapacitance } = technology;
  const { time, capacitance } = library.units;
  const sinks = new Array(netlist.netCount).fill(0);
  for (const net of [...netlist.instances.flatMap(({ inputs }) => inputs), ...outputNets(netlist)]) sinks[net]++;
  const script = [
    ...library.sources.map((_, index) => `read_liberty ${index}.lib`),
    'read_verilog top.v',
    'link_design top',
    `create_clock -name virtual -period ${PERIOD_NS / time}`,
    'set_input_delay 0 -clock virtual [all_inputs]',
    'set_output_delay 0 -clock virtual [all_outputs]',
    `set_driving_cell -lib_cell ${driver.name} [all_inputs]`,
    `set_load ${load / capacitance} [all_outputs]`,
    ...sinks.map((count, net) => `set_load ${(count * wireCapacitance) / capacitance} [get_nets n${net}]`),
    'puts RESULTS',
    commands,
  ];
  return withTemporaryFolder(async (folder) => {
    // Debian's OpenSTA cannot read gzip.
    library.sources.forEach(({ file }, index) =>
      writeFileSync(join(folder, `${index}.lib`), readBytes(file, 'library')),
    );
    writeFileSync(join(folder, 'top.v'), verilogOf(netlist, technology));
    writeFileSync(join(folder, 'run.tcl'), script.join('\n'));
    const { stdout, stderr } = await execa('sta', ['-no_splash', '-exit', 'run.tcl'], { cwd: folder });
    const results = stdout.split('RESULTS\n')[1];
    if (results === undefined || /Error/.test(stdout + stderr))
      throw new Error(`OpenSTA failed: ${stdout}${stderr}`.slice(-2000));
    return results;
  });
}

function outputNets({ outputs }: GateNetlist) {
  return outputs.filter((net) => typeof net === 'number');
}

function verilogOf(netlist: GateNetlist, { library }: Technology) {
  const outputs = new Set(outputNets(netlist));
  const kinds = Array.from({ length: netlist.netCount }, (_, net) =>
    net < netlist.inputCount ? 'input' : outputs.has(net) ? 'output' : 'wire',
  );
  const instances = netlist.instances.map(({ cell, inputs, outputs }, index) => {
    const pins = [...library.cells.get(cell)!.inputs, ...library.cells.get(cell)!.outputs];
    const connections = [...inputs, ...outputs].flatMap((net, pin) =>
      net === OPEN ? [] : `.${pins[pin].name}(n${net})`,
    );
    return `${cell} c${index} (${connections.join(', ')});`;
  });
  const ports = kinds.flatMap((kind, net) => (kind === 'wire' ? [] : `n${net}`));
  const declarations = kinds.map((kind, net) => `${kind} n${net};`);
  return [`module top(${ports.join(', ')});`, ...declarations, ...instances, 'endmodule', ''].join('\n');
}
