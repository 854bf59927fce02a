// Structural Verilog-2001 for a module of library cells.
import { InputError } from '../../support/errors.js';
import { declaredIndex, isNet, type Bit, type ModuleCell, type Port } from '../../design/module.js';
import type { NewModule } from '../../design/new-module.js';

/** Those of SystemVerilog too, since tools read `.v` files as either language. */
const KEYWORDS = new Set(
  `accept_on alias always always_comb always_ff always_latch and assert assign assume automatic before begin bind bins
  binsof bit break buf bufif0 bufif1 byte case casex casez cell chandle checker class clocking cmos config const
  constraint context continue cover covergroup coverpoint cross deassign default defparam design disable dist do edge
  else end endcase endchecker endclass endclocking endconfig endfunction endgenerate endgroup endinterface endmodule
  endpackage endprimitive endprogram endproperty endsequence endspecify endtable endtask enum event eventually expect
  export extends extern final first_match for force foreach forever fork forkjoin function generate genvar global
  highz0 highz1 if iff ifnone ignore_bins illegal_bins implements implies import incdir include initial inout input
  inside instance int integer interconnect interface intersect join join_any join_none large let liblist library local
  localparam logic longint macromodule matches medium modport module nand negedge nettype new nexttime nmos nor
  noshowcancelled not notif0 notif1 null or output package packed parameter pmos posedge primitive priority program
  property protected pull0 pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase
  randsequence rcmos real realtime ref reg reject_on release repeat restrict return rnmos rpmos rtran rtranif0 rtranif1
  s_always s_eventually s_nexttime s_until s_until_with scalared sequence shortint shortreal showcancelled signed small
  soft solve specify specparam static string strong strong0 strong1 struct super supply0 supply1 sync_accept_on
  sync_reject_on table tagged task this throughout time timeprecision timeunit tran tranif0 tranif1 tri tri0 tri1 triand
  trior trireg type typedef union unique unique0 unsigned until until_with untyped use uwire var vectored virtual void
  wait wait_order wand weak weak0 weak1 while wildcard wire with within wor xnor xor`.split(/\s+/),
);

/** The name as Verilog spells it, escaped if need be. */
export function verilogIdentifier(name: string): string {
  if (/^[A-Za-z_][\w$]*$/.test(name) && !KEYWORDS.has(name)) return name;
  // Preprocessors take backticks, quotes and comment marks at face value even in an escaped name.
  if (/^[!-~]+$/.test(name) && !/[`"]|\/[/*]/.test(name)) return `\\${name} `;
  throw new InputError(
    'bad-verilog-name',
    `${JSON.stringify(name)} cannot be a name in Verilog.`,
    'Use printable ASCII without blanks, backticks, double quotes or comment marks.',
  );
}

export function commentLines(lines: readonly string[]): string {
  return lines.map((line) => `// ${line.replace(/[^ -~]/g, '?')}`.trimEnd() + '\n').join('');
}

/**
 * Nets take the names of ports, and else of wires. An output that is a constant or repeats another port bit becomes an
 * `assign`. Attributes and parameters are not written.
 */
export function writeVerilog(module: NewModule, heading: readonly string[] = []): string {
  const names = new Map<Bit, string>();
  const nameOf = (bit: Bit): string => (isNet(bit) ? names.get(bit)! : `1'b${bit}`);
  const isFree = (bit: Bit): boolean => isNet(bit) && !names.has(bit);
  const inputs = module.ports.filter(({ direction }) => direction !== 'output');
  const outputs = module.ports.filter(({ direction }) => direction === 'output');
  const assignments: string[] = [];
  for (const port of [...inputs, ...outputs]) {
    port.bits.forEach((bit, index) => {
      if (isFree(bit)) names.set(bit, select(port, index));
      else assignments.push(`  assign ${select(port, index)} = ${nameOf(bit)};\n`);
    });
  }
  const wires = module.wires.flatMap((wire) => {
    if (!wire.bits.some(isFree)) return [];
    wire.bits.forEach((bit, index) => isFree(bit) && names.set(bit, select(wire, index)));
    return `  wire ${declare(wire)};\n`;
  });

  const instantiate = ({ type, name, connections }: ModuleCell): string => {
    const pins = [...connections].map(([pin, bits]) => {
      const nets = bits.map(nameOf).reverse().join(', ');
      return `.${verilogIdentifier(pin)}(${bits.length > 1 ? `{${nets}}` : nets})`;
    });
    return `  ${verilogIdentifier(type)} ${verilogIdentifier(name)} (${pins.join(', ')});\n`;
  };
  return [
    commentLines(heading),
    `module ${verilogIdentifier(module.name)} (${module.ports.map(({ name }) => verilogIdentifier(name)).join(', ')});\n`,
    ...module.ports.map((port) => `  ${port.direction} ${declare(port)};\n`),
    ...wires,
    ...module.cells.map(instantiate),
    ...assignments,
    'endmodule\n',
  ].join('');
}

type Vector = Pick<Port, 'name' | 'bits' | 'offset' | 'upto'>;

const isScalar = ({ bits, offset }: Vector): boolean => bits.length === 1 && offset === 0;

function declare(vector: Vector): string {
  const range = `[${declaredIndex(vector, vector.bits.length - 1)}:${declaredIndex(vector, 0)}] `;
  return (isScalar(vector) ? '' : range) + verilogIdentifier(vector.name);
}

function select(vector: Vector, bit: number): string {
  return verilogIdentifier(vector.name) + (isScalar(vector) ? '' : `[${declaredIndex(vector, bit)}]`);
}
