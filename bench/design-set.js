// Public designs, and stimuli that make their multipliers work. A design's `inputs` is given the cycle and a source of
// random bits, and returns the values of some inputs; the others are random.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';

const RESET_CYCLES = 8;

export function picorv32(file) {
  const [lui, addi, store, arithmetic] = [0x37, 0x13, 0x23, 0x33];
  function instruction(bits) {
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

export function jpegEncoder(folder) {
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

export function datapathBench(folder, width) {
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
