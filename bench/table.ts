export type Row = readonly (string | number)[];

const lineOf = (cells: Row): string => `| ${cells.join(' | ')} |`;

export function markdownTable([heading, ...rows]: readonly Row[]): string {
  return [heading, heading.map(() => '---'), ...rows].map(lineOf).join('\n');
}

/** Prints the heading, and gives the function that prints each row as soon as it is measured. */
export function tablePrinter(...heading: Row): (...cells: Row) => void {
  console.log(`\n${markdownTable([heading])}`);
  return (...cells) => console.log(lineOf(cells));
}

export const geometricMean = (values: readonly number[]): number =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
