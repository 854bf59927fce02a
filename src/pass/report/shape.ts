import { isConstantOperand, isSquare, rangeOf } from '../../arithmetic/terms.js';
import type { Sum, Term } from '../../arithmetic/sum/sum.js';

/** A sum in a few characters, such as `s16*s16 + s40 -> 40`. A run of like terms is counted: `4(s8*s8) -> 18`. A datapath has one for each end. */
export function describeShape({ terms, width, datapath }: Sum): string {
  return (datapath?.ends ?? [{ terms, width }]).map(describeEnd).join(', ');
}

function describeEnd({ terms, width }: Pick<Sum, 'terms' | 'width'>): string {
  const runs: { text: string; negated: boolean; count: number }[] = [];
  for (const term of terms) {
    const text = describeTerm(term);
    const last = runs.at(-1);
    if (last?.text === text && last.negated === term.negated) last.count++;
    else runs.push({ text, negated: term.negated, count: 1 });
  }
  const parts = runs.map(({ text, negated, count }, index) => {
    const sign = index > 0 ? ` ${negated ? '-' : '+'} ` : negated ? '-' : '';
    return sign + (count > 1 ? `${count}(${text})` : text);
  });
  return `${parts.join('') || '0'} -> ${width}`;
}

function describeTerm(term: Term): string {
  const { factors, shift } = term;
  const constants = factors.filter(isConstantOperand).map((factor) => rangeOf(factor)[0]);
  const variables = factors.filter((factor) => !isConstantOperand(factor));
  const names = variables.map(({ bits, signed }) => `${signed ? 's' : 'u'}${bits.length}`);
  if (constants.length > 0) return [...names, constants.reduce((a, b) => a * b, 1n << BigInt(shift))].join('*');
  return (isSquare(term) ? `${names[0]}^2` : names.join('*')) + (shift > 0 ? `<<${shift}` : '');
}
