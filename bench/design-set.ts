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

function picorv32(file: string): BenchDesign {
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

function jpegEncoder(folder: string): BenchDesign {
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

function datapathBench(folder: string, width: number): BenchDesign[] {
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

/** Icarus cannot read all SystemVerilog, so such a design rests on the check that `synth` makes. */
function unsimulated(top: string, files: readonly string[], more: Partial<BenchDesign> = {}): BenchDesign {
  return { name: top, top, files, cycles: 0, settle: 0, inputs: () => ({}), ...more };
}

const within = (folder: string, names: readonly string[]): string[] => names.map((name) => join(folder, name));

function cv32e40p(clone: string): BenchDesign[] {
  const [common, fpnew] = within(join(clone, 'rtl/vendor'), ['pulp_platform_common_cells', 'pulp_platform_fpnew']);
  const fma = [
    ...within(join(common, 'src'), ['cf_math_pkg.sv', 'lzc.sv']),
    ...within(join(fpnew, 'src'), ['fpnew_pkg.sv', 'fpnew_classifier.sv', 'fpnew_rounding.sv', 'fpnew_fma.sv']),
  ];
  return [
    unsimulated('fpnew_fma', fma, { include: [join(common, 'include')] }),
    unsimulated('cv32e40p_mult', within(clone, ['rtl/include/cv32e40p_pkg.sv', 'rtl/cv32e40p_mult.sv'])),
  ];
}

function hardFloat(clone: string): BenchDesign {
  const source = join(clone, 'source');
  const files = ['mulRecFN.v', 'HardFloat_rawFN.v', 'HardFloat_primitives.v', 'isSigNaNRecFN.v'];
  return unsimulated('mulRecFN', within(source, files), {
    include: [source, join(source, 'RISCV')],
    parameters: { expWidth: 8, sigWidth: 24 },
  });
}

/** Where a public design comes from. Each is a flag, which takes the path. */
interface DesignSource {
  readonly flag: string;
  readonly help: string;
  designs(path: string, width: number): BenchDesign | BenchDesign[];
}

export const DESIGN_SOURCES: readonly DesignSource[] = [
  { flag: '--picorv32 <file>', help: 'picorv32.v', designs: picorv32 },
  { flag: '--jpeg <folder>', help: "OpenROAD-flow-scripts' flow/designs/src/jpeg", designs: jpegEncoder },
  { flag: '--datapath-bench <folder>', help: 'a clone of cowardsa/DatapathBench', designs: datapathBench },
  { flag: '--cv32e40p <folder>', help: 'a clone of openhwgroup/cv32e40p; needs read_slang', designs: cv32e40p },
  {
    flag: '--ibex <folder>',
    help: "OpenROAD-flow-scripts' flow/designs/src/ibex_sv; needs read_slang",
    designs: (folder) =>
      unsimulated('ibex_multdiv_fast', within(folder, ['ibex_pkg.sv', 'ibex_multdiv_fast.sv']), {
        include: [join(folder, 'vendor/lowrisc_ip/prim/rtl')],
      }),
  },
  { flag: '--hardfloat <folder>', help: 'a clone of bsg-external/HardFloat', designs: hardFloat },
  {
    flag: '--biriscv <folder>',
    help: 'a clone of ultraembedded/biriscv',
    designs: (clone) => unsimulated('biriscv_multiplier', [join(clone, 'src/core/biriscv_multiplier.v')]),
  },
  {
    flag: '--dblclockfft <folder>',
    help: 'a clone of ZipCPU/dblclockfft',
    designs: (clone) => unsimulated('hwbfly', within(clone, ['rtl/hwbfly.v', 'rtl/convround.v'])),
  },
  {
    flag: '--nvdla <file>',
    help: "NV_NVDLA_CMAC_CORE_mac.v of nvdla/hw's nv_small, its Perl expanded",
    designs: (file) => unsimulated('NV_NVDLA_CMAC_CORE_mac', [file]),
  },
  {
    flag: '--rocket <file>',
    help: "Rocket's PipelinedMultiplier as Verilog",
    designs: (file) => unsimulated('PipelinedMultiplier', [file]),
  },
];

/** `TOP=FILE,FILE...` */
export function givenDesign(text: string): BenchDesign {
  const [top, files = ''] = text.split(/=(.*)/s);
  return unsimulated(top, files.split(','));
}
