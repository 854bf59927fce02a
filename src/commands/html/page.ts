// The frame of a page: one file that loads nothing. Its script only selects, sorts and filters, and without it every
// panel is shown.
import type { Report } from '../../pass/report/report.js';
import { Markup, markup, type Content } from './markup.js';
import { STYLE } from './style.js';

const SCRIPT = `
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const panels = all('.panel');
const panelOf = (element) => element.dataset.panel ?? element.getAttribute('href')?.slice(1);
function show(id) {
  const shown = panels.find((panel) => panel.id === id) ?? panels[0];
  for (const panel of panels) panel.hidden = panel !== shown;
  for (const link of all('[data-panel], svg a')) link.classList.toggle('chosen', panelOf(link) === shown?.id);
}
show(location.hash.slice(1) || document.body.dataset.first);
addEventListener('hashchange', () => show(location.hash.slice(1)));
addEventListener('click', (event) => {
  const link = event.target.closest('[data-panel], svg a');
  if (!link) return;
  event.preventDefault();
  history.replaceState(null, '', '#' + panelOf(link));
  show(panelOf(link));
});
for (const table of all('.table')) {
  const body = table.querySelector('tbody');
  table.querySelector('input')?.addEventListener('input', ({ target }) => {
    for (const row of body.rows) row.hidden = !row.textContent.toLowerCase().includes(target.value.toLowerCase());
  });
  all('th', table).forEach((head, index, heads) => head.addEventListener('click', () => {
    const sign = head.ariaSort === 'ascending' ? -1 : 1;
    for (const other of heads) other.ariaSort = other !== head ? null : sign > 0 ? 'ascending' : 'descending';
    const text = (row) => row.cells[index].textContent;
    const order = head.matches('.number') ? (a, b) => a - b : new Intl.Collator('en', { numeric: true }).compare;
    body.append(...[...body.rows].sort((a, b) => sign * order(text(a), text(b))));
  }));
}
`;

const POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

export function page(
  title: string,
  { creator, conditions, warnings }: Pick<Report, 'creator' | 'conditions' | 'warnings'>,
  corner: string,
  body: Content,
  firstPanel: string = '',
): string {
  const { library, driver, loadFf, wireCapFf } = conditions;
  const warningList = markup`<details class="warnings"${warnings.length <= 3 && markup` open`}>
<summary>Warnings: ${warnings.length}</summary><ul>${warnings.map((warning) => markup`<li>${warning}</li>`)}</ul></details>`;
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<link rel="icon" href="data:,">
<title>${title}</title><style>${new Markup(STYLE)}</style></head>
<body data-first="${firstPanel}"><header><h1>${title}</h1>
<p>${library} · ${corner} · inputs driven by ${driver} · ${loadFf} fF on each output · ${wireCapFf} fF of wire for each sink</p></header>
${warnings.length > 0 && warningList}
${body}
<footer>Made by ${creator}. Timing is from the library's tables, before placement. Areas are in the library's unit, or the LEF's if one was given.</footer>
<script>${new Markup(SCRIPT)}</script></body></html>
`.text;
}
