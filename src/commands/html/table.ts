import { markup, type Content, type Markup } from './markup.js';

export interface Column<Row> {
  readonly head: string;
  readonly numeric?: boolean;
  /** A column that is undefined in every row is left out. */
  readonly cell: (row: Row) => Content;
}

const FILTERED_FROM = 16;

/** A table that sorts by a click on a heading. A click on a row shows the panel that `panelOf` names. */
export function table<Row>(
  rows: readonly Row[],
  all: readonly Column<Row>[],
  panelOf: (row: Row) => string | undefined,
): Markup {
  const columns = all.filter(({ cell }) => rows.some((row) => cell(row) !== undefined));
  const align = ({ numeric }: Column<Row>): Content => numeric && markup` class="number"`;
  const heads = columns.map((column) => markup`<th${align(column)}><button>${column.head}</button></th>`);
  const body = rows.map((row) => {
    const id = panelOf(row);
    const cells = columns.map((column, index) => {
      const content = id && index === 0 ? markup`<a href="#${id}">${column.cell(row)}</a>` : column.cell(row);
      return markup`<td${align(column)}>${content}</td>`;
    });
    return markup`<tr${id && markup` data-panel="${id}"`}>${cells}</tr>\n`;
  });
  const filter =
    rows.length >= FILTERED_FROM && markup`<input type="search" placeholder="Filter rows" aria-label="Filter rows">`;
  return markup`<div class="table">${filter}<div class="scroll"><table><thead><tr>${heads}</tr></thead>
<tbody>${body}</tbody></table></div></div>\n`;
}
