import { parseSdc, type SdcContext } from '../../src/formats/sdc/sdc.js';

const bus = (name: string, width: number, direction: 'input' | 'output') =>
  Array.from({ length: width }, (_, bit) => ({ name: `${name}[${bit}]`, direction }));

const buffer = { name: 'BUF', outputs: [{ name: 'Z', arcs: [{ from: 'A', sense: 'positive' }] }] };

/** A design with two clocks and three buses, in a library that counts ps and pF. */
export const CONTEXT = {
  ports: [
    ...['clk', 'clk2', 'reset'].map((name) => ({ name, direction: 'input' })),
    ...bus('a', 2, 'input'),
    ...bus('ab', 2, 'input'),
    ...bus('y', 2, 'output'),
  ],
  cells: new Map([['BUF', buffer]]),
  units: { time: 0.001, capacitance: 1000 },
  environment: { PERIOD: '2000', DRIVER: 'BUF/Z' },
} as unknown as SdcContext;

export const read = (text: string) => parseSdc(text, 'top.sdc', CONTEXT);
