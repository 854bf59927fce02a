import fc from 'fast-check';
import { expect, test } from 'vitest';
import { matchesGlob } from '../../src/support/glob.js';
import { parseCapacitance, parseTime } from '../../src/support/quantities.js';
import { nearestName } from '../../src/support/suggest.js';
import { refusal } from '../formats-liberty/samples.js';

test('patterns agree with regular expressions', () => {
  const textOf = (letters: string) => fc.string({ unit: fc.constantFrom(...letters), maxLength: 6 });
  const holds = fc.property(textOf('a[/**??'), textOf('aa[/'), (pattern, name) => {
    const expression = pattern.replaceAll('[', '\\[').replaceAll('?', '.').replaceAll('*', '.*');
    return matchesGlob(pattern, name) === new RegExp(`^${expression}$`).test(name);
  });
  fc.assert(holds, { seed: 1, numRuns: 2000 });
});

test('every spelling of a quantity gives the same number', () => {
  for (const text of ['0.8', '800ps', '.8 ns', '8e-10s', '800PS']) expect(parseTime(text, '--max-delay')).toBe(0.8);
  for (const text of ['20', '0.02pF', '20ff', '2e4aF']) expect(parseCapacitance(text, '--load')).toBe(20);
});

test.each(['', '-1', '1pF', '1,5', 'fast', '1e999', '0x10', '1n'])('"%s" is no time', (text) => {
  expect(refusal(() => parseTime(text, '--max-delay')).message).toContain('--max-delay needs a time');
});

test('a near name is suggested, and a far one is not', () => {
  const known = ['sky130_fd_sc_hd__buf_1', 'sky130_fd_sc_hd__clkbuf_16', 'dadda'];
  expect(['dada', 'BUF_1', 'wallace'].map((name) => nearestName(name, known))).toEqual([known[2], known[0], undefined]);
});
