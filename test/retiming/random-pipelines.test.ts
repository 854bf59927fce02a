import { expect, test } from 'vitest';
import { parseDesign, verify } from '../../src/index.js';
import { parseCertificate, writeCertificate } from '../../src/pass/certificate.js';
import { Random } from '../../src/support/random.js';
import { needsTool, realPlatforms } from '../support/needs.js';
import { compareInIcarus, FRONTS, mapVerilog, PORTS } from './designs.js';

const MODULES = Number(process.env.MULSMITH_PIPELINES ?? 8);

interface Style {
  readonly enable?: string;
  readonly reset?: string;
  readonly kind: 'sync' | 'async' | 'within enable';
}

function randomStyle(random: Random): Style {
  return {
    enable: random.pick([undefined, 'en', '!stall', 'en && en2']),
    reset: random.pick([undefined, 'rst', '!rst_n']),
    kind: random.pick(['sync', 'async', 'within enable'] as const),
  };
}

/** Registers before a product, behind it, and around an accumulator; now and then one differs, or is read in mid-chain. */
function randomModule(name: string, random: Random): string {
  const usual = randomStyle(random);
  const resetsToZero = random.below(2) === 0;
  const lines = ['wire stall = !en, rst_n = !rst;'];
  const stored: string[] = [];
  const register = (
    width: number,
    data: (own: string) => string,
    style = random.below(10) ? usual : randomStyle(random),
  ) => {
    const [own, { enable, reset, kind }] = [`r${stored.length}`, style];
    const onReset = reset ? `if (${reset}) ${own} <= ${resetsToZero ? 0 : random.below(2 ** width)}; else ` : '';
    const onEnable = enable ? `if (${enable}) ` : '';
    const edge = reset && kind === 'async' ? ` or ${reset === 'rst' ? 'posedge rst' : 'negedge rst_n'}` : '';
    const steps = kind === 'within enable' ? `${onEnable}begin ${onReset}` : `${onReset}${onEnable}begin `;
    lines.push(`reg [${width - 1}:0] ${own}; always @(posedge clk${edge}) ${steps}${own} <= ${data(own)}; end`);
    stored.push(own);
    return own;
  };
  const chain = (width: number, data: string, length: number): string =>
    length === 0
      ? data
      : chain(
          width,
          register(width, () => data),
          length - 1,
        );

  const before = random.below(4);
  const [a, b] = ['a', 'b'].map((port) => chain(4, port, random.below(6) ? before : random.below(3)));
  const product = random.pick([`${a} * ${b}`, `$signed(${a}) * $signed(${b})`, `${a} * ${b} + c`]);
  lines.push(`wire [7:0] p = ${product};`);
  const [width, value] = random.pick([
    [8, 'p'],
    [8, 'p'],
    [4, 's ? p[7:4] : p[3:0]'],
    [10, '{c[1:0], p}'],
  ] as const);
  let result = chain(width, value, random.below(4));
  if (random.below(3) === 0)
    result = register(10, (own) => `${own} + ${result}`, { ...usual, reset: 'rst', kind: 'sync' });
  const tap = stored.length > 0 ? random.pick(stored) : 'p';
  return `module ${name}(${PORTS});\n${lines.join('\n')}\nassign y = ${result}, z = ${random.pick(['0', '0', tap, `${tap}[1:0]`])};\nendmodule\n`;
}

const cases = [
  ...Object.entries(FRONTS).map(([name, front]) => ({ name, front, conditions: {} })),
  // ASAP7's small flip-flops invert, and all of IHP's have a reset pin.
  ...realPlatforms('asap7', 'ihp-sg13g2').map(({ name, conditions }) => ({ name, front: FRONTS.folded, conditions })),
];

test.runIf(needsTool('yosys', 'iverilog')).each(cases.map((each, seed) => ({ ...each, seed })))(
  'random pipelines behave as their sources through stalls and resets, and are verified: $name',
  async ({ front, conditions, seed }) => {
    const random = new Random(seed + 1);
    const names = Array.from({ length: MODULES }, (_, index) => `m${index}`);
    const sources = names.map((name) => randomModule(name, random));
    const { folder, source, result, report, certificate, liberty } = await mapVerilog(
      sources.join(''),
      front,
      conditions,
    );
    for (const [index, { known, wrong }] of (await compareInIcarus(folder, names, liberty)).entries()) {
      expect({ wrong, isKnown: known > 300 }, sources[index]).toEqual({ wrong: 0, isKnown: true });
    }
    expect(report.multipliers.filter((entry) => 'pipeline' in entry).length).toBeGreaterThanOrEqual(MODULES / 4);
    verify(parseDesign(source), parseDesign(result), parseCertificate([...writeCertificate(certificate)].join('')), {
      liberty,
    });
  },
);
