import { TRUE, not } from '../circuit.js';
import { bitOf, listOf, shiftLeft } from '../word.js';
import type { Word } from '../word.js';
import type { TermColumns } from './term-columns.js';
import { suitsChain, tripleChain } from './triple-chain.js';

/** Gives 1 to 8 times a word. The hard multiples, 3, 5 and 7, each take an adder, which is built on first use. */
export function multiplesOf(site: TermColumns, word: Word): (factor: number) => Word {
  const odd = new Map([[1, word]]);
  const multiple = (factor: number): Word => {
    if (factor % 2 === 0) return shiftLeft(multiple(factor / 2), 1);
    if (!odd.has(factor)) odd.set(factor, factor === 7 ? timesSeven(site, word) : plusShifted(site, word, factor >> 1));
    return odd.get(factor)!;
  };
  return multiple;
}

/** Both addends have the word's sign, so the sum has it too, and only the bits below it are added. */
function plusShifted(site: TermColumns, word: Word, places: number): Word {
  const sign = word.signed ? word.bits.slice(-1) : [];
  const columns = listOf(word.bits.length - sign.length, (index) => [bitOf(word, index + places), word.bits[index]]);
  const low = listOf(places, (index) => bitOf(word, index));
  const { tripleChain: chain } = site.variant;
  const sums =
    chain && places === 1 && suitsChain(word.bits)
      ? tripleChain(
          site,
          listOf(columns.length + 1, (index) => bitOf(word, index)),
          chain === 'skipping',
        )
      : site.addInside(columns);
  return { bits: [...low, ...sums, ...sign], signed: word.signed };
}

/** 8x + ~x + 1. The addends' signs differ, so the sum is negative unless the bits below them carry. */
function timesSeven(site: TermColumns, word: Word): Word {
  const length = word.bits.length + (word.signed ? 2 : 3);
  const columns = listOf(length, (index) => [bitOf(word, index - 3), not(bitOf(word, index))]);
  const bits = site.addInside(columns.with(0, [columns[0][1], TRUE]));
  return { bits: bits.with(length, not(bits[length])), signed: true };
}
