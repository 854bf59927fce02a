// Outside generators of multipliers. Each gives Verilog whose top module is `top`, with ports a, b and y.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { type Multiplier, verilogOf } from '../shapes.js';

export interface Generated {
  readonly name: string;
  readonly verilog: string;
}

export interface GeneratorFlags {
  readonly circtPython: string;
  readonly vlsiffra: string;
  readonly peerVerilog?: string;
}

const CIRCT_PROGRAM = `
import sys, circt
from circt.ir import Context, Module
from circt.passmanager import PassManager
with Context() as context:
    circt.register_dialects(context)
    module = Module.parse(sys.stdin.read())
    lowering = f"synth-comb-lowering-pipeline{{timing-aware=true synthesis-strategy={sys.argv[1]}}}"
    passes = f"{lowering},synth-optimization-pipeline,convert-synth-to-comb,canonicalize,cse"
    PassManager.parse(f"builtin.module(hw.module({passes}))").run(module.operation)
    circt.export_verilog(module, sys.stdout)
`;

/** What the generators that can be run make of a shape. Why the others cannot goes to `say`. */
export async function generatePeers(
  shape: Multiplier,
  flags: GeneratorFlags,
  say: (text: string) => void,
): Promise<Generated[]> {
  const generators = {
    CIRCT: () => byCirct(shape, flags.circtPython),
    vlsiffra: () => byVlsiffra(shape, flags.vlsiffra),
  };
  const found = flags.peerVerilog ? fromFolder(shape, flags.peerVerilog) : [];
  for (const [name, generate] of Object.entries(generators)) {
    try {
      found.push(...(await generate()));
    } catch (error) {
      const { stderr, message } = error as Error & { stderr?: string };
      say(`${name} was not run: ${(stderr || message).trim().split('\n').at(-1)}`);
    }
  }
  return found;
}

function fromFolder({ name }: Multiplier, folder: string): Generated[] {
  const files = readdirSync(folder).filter((file) => file.startsWith(`${name}-`) && /\.s?v$/.test(file));
  return files.sort().map((file) => ({ name: file, verilog: readFileSync(join(folder, file), 'utf8') }));
}

async function byCirct({ signed, a, b, y }: Multiplier, python: string): Promise<Generated[]> {
  const extend = (port: string, width: number): string => {
    const [more, type] = [`i${y - width}`, `i${width}`];
    if (width === y) return `%wide_${port} = hw.bitcast %${port} : (${type}) -> ${type}`;
    const sign = `%sign_${port} = comb.extract %${port} from ${width - 1} : (${type}) -> i1`;
    const top = signed ? `comb.replicate %sign_${port} : (i1) -> ${more}` : `hw.constant 0 : ${more}`;
    return `${sign}\n%top_${port} = ${top}\n%wide_${port} = comb.concat %top_${port}, %${port} : ${more}, ${type}`;
  };
  const input = `hw.module @top(in %a: i${a}, in %b: i${b}, out y: i${y}) {
    ${extend('a', a)}
    ${extend('b', b)}
    %y = comb.mul %wide_a, %wide_b : i${y}
    hw.output %y : i${y}
  }`;
  const generated: Generated[] = [];
  for (const strategy of ['timing', 'area']) {
    const { stdout } = await execa(python, ['-c', CIRCT_PROGRAM, strategy], { input });
    if (generated.some(({ verilog }) => verilog === stdout)) continue;
    generated.push({ name: `CIRCT ${strategy}`, verilog: stdout });
  }
  return generated;
}

async function byVlsiffra(shape: Multiplier, program: string): Promise<Generated[]> {
  if (shape.signed || shape.a !== shape.b) throw new Error('it builds only unsigned operands of one width');
  const top = verilogOf(shape, `wire [${2 * shape.a - 1}:0] o; multiplier m(.a(a), .b(b), .o(o)); assign y = o;`);
  const generated: Generated[] = [];
  for (const adder of ['koggestone', 'brentkung']) {
    const { stdout } = await execa(program, [`--bits=${shape.a}`, `--algorithm=${adder}`]);
    generated.push({ name: `vlsiffra ${adder}`, verilog: `${stdout.replace(/\(\* top = .*?\*\)/, '')}\n${top}` });
  }
  return generated;
}
