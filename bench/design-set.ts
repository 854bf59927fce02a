// Public designs, and stimuli that make their multipliers work.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';

export interface BenchDesign {
  readonly name: string;
  readonly top: string;
  readonly files: readonly string[];
  readonly include?: readonly string[];
  readonly parameters?: Readonly<Record<string, number>>;
  readonly clock?: string;
  /** How many cycles are simulated, and after how many the outputs count. With none it is only proved. */
  readonly cycles: number;
  readonly settle: number;
  /** The values of some inputs in a cycle, from a source of random bits. The others are random. */
  readonly inputs: (cycle: number, bits: RandomBits) => Record<string, number>;
}

type RandomBits = (count: number) => number;

const RESET_CYCLES = 8;

export function picorv32(file: string): BenchDesign {
  const [lui, addi, store, arithmetic] = [0x37, 0x13, 0x23, 0x33];
  function instruction(bits: RandomBits): number {
    // Few registers, so that all are soon defined, and results are soon stored.
    const register = () => 1 + (bits(8) % 3);
    const kinds = [
      () => (bits(20) << 12) | (register() << 7) | lui,
      () => (bits(12) << 20) | (register() << 15) | (register() << 7) | addi,
      () => (1 << 25) | (register() << 20) | (register() << 15) | (bits(2) << 12) | (register() << 7) | arithmetic,
      () => (register() << 20) | (2 << 12) | store,
    ];
    return kinds[bits(2)]() >>> 0;
  }
  return {
    name: 'picorv32',
    top: 'picorv32',
    files: [file],
    parameters: { ENABLE_FAST_MUL: 1 },
    clock: 'clk',
    cycles: 3000,
    settle: RESET_CYCLES,
    inputs: (cycle, bits) => ({
      resetn: Number(cycle >= RESET_CYCLES),
      mem_ready: 1,
      mem_rdata: instruction(bits),
      pcpi_wr: 0,
      pcpi_wait: 0,
      pcpi_ready: 0,
      irq: 0,
    }),
  };
}

export function jpegEncoder(folder: string): BenchDesign {
  const sources = readdirSync(folder).filter((file) => file.endsWith('.v'));
  return {
    name: 'JPEG encoder',
    top: 'jpeg_encoder',
    files: sources.sort().map((file) => join(folder, file)),
    include: [join(folder, 'include')],
    clock: 'clk',
    cycles: 360,
    settle: RESET_CYCLES,
    inputs: (cycle, bits) => ({
      rst: Number(cycle >= RESET_CYCLES),
      ena: 1,
      dstrb: Number(cycle % 64 === RESET_CYCLES + 1),
      qnt_val: 1 + bits(1),
    }),
  };
}

export function datapathBench(folder: string, width: number): BenchDesign[] {
  const names = readdirSync(join(folder, 'benchmarks')).sort();
  return names.map((name) => ({
    name,
    top: name,
    files: [join(folder, 'benchmarks', name, 'sv', `${name}.sv`)],
    parameters: { BW: width },
    cycles: 300,
    settle: 0,
    inputs: () => ({}),
  }));
}

/** `TOP=FILE,FILE...`. Icarus cannot read all SystemVerilog, so such a design is not simulated. */
export function givenDesign(text: string): BenchDesign {
  const [top, files = ''] = text.split(/=(.*)/s);
  return { name: top, top, files: files.split(','), cycles: 0, settle: 0, inputs: () => ({}) };
}
