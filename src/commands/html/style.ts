import { BLUE, FAINT, INK, MUTED, ORANGE } from './chart.js';

export const STYLE = `
* { box-sizing: border-box; }
body { max-width: 1320px; margin: 0 auto; padding: 20px 24px; color: ${INK}; background: #f4f6f8;
  font: 14px/1.4 system-ui, 'Segoe UI', 'Liberation Sans', Arial, sans-serif; }
h1, h2, h3, p, dl, dd, figure, ul { margin: 0; }
h1, h2, p, dd, li { overflow-wrap: anywhere; }
figure { min-width: 0; }
h1 { font-size: 22px; }
h2 { font-size: 17px; }
h3 { font-size: 14px; }
header p, footer, figcaption p, dt, .note { color: #5c6975; }
footer, figcaption p, dt, .note, .legend { font-size: 12px; }
section { margin: 14px 0; padding: 16px 20px; background: white; border: 1px solid ${FAINT}; border-radius: 6px; }
code { font: 12px ui-monospace, 'Liberation Mono', Consolas, monospace; }
a { color: inherit; text-decoration: none; }
.columns { display: grid; grid-template-columns: minmax(0, 3fr) minmax(0, 2fr); gap: 0 30px; }
.overview { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(380px, 100%), 1fr)); gap: 14px 30px; }
.beside { grid-template-columns: minmax(0, 3fr) minmax(0, 4fr); }
@media (max-width: 900px) { .columns, .beside { display: block; } }
.panel figure, .overview + .table, .table + .note { margin-top: 14px; }
.chart { overflow-x: auto; }
.plot { display: block; width: 100%; height: auto; font: 11px system-ui, 'Liberation Sans', Arial, sans-serif; }
.plot text { white-space: pre; }
.plot a.chosen { stroke: ${INK}; stroke-width: 2.5; }
.legend { display: flex; flex-wrap: wrap; gap: 2px 14px; margin: 6px 0 4px; }
.swatch { display: inline-block; width: 10px; height: 10px; margin-right: 5px; border-radius: 50%; background: var(--colour); }
.swatch.square { border-radius: 2px; }
.swatch.ring { background: none; border: 2px solid var(--colour); }
.swatch.ramp { width: 48px; border-radius: 2px; background: linear-gradient(to right, var(--colour)); }
.facts { display: flex; flex-wrap: wrap; gap: 6px 32px; margin: 10px 0 6px; }
.facts dd { font-size: 16px; font-weight: 600; }
.badge { padding: 1px 8px; border-radius: 10px; font-size: 12px; font-weight: 600; vertical-align: 1px; }
.good { color: #17633f; background: #dcf3e7; }
.bad { color: #a11d2e; background: #fde3e5; }
.design h3, .design details { margin-top: 12px; }
.path { position: relative; display: flex; margin: 10px 0; }
.path span { overflow: hidden; padding: 5px 0; color: white; background: var(--colour); box-shadow: inset -1px 0 white;
  font-size: 12px; text-indent: 6px; text-overflow: ellipsis; white-space: nowrap; }
.path i { position: absolute; top: -5px; bottom: -5px; border-left: 2px solid #d01c35; }
.design .sum { --colour: ${BLUE}; }
.design .logic { --colour: ${ORANGE}; }
.design .register { --colour: ${INK}; }
.design .port { --colour: ${MUTED}; }
.command { display: block; margin-top: 8px; padding: 7px 10px; background: #f4f6f8; border-radius: 4px; user-select: all; overflow-wrap: anywhere; }
.warnings { margin-top: 12px; padding: 6px 12px; font-size: 13px; background: #fff6e0; border: 1px solid #efd9a0; border-radius: 6px; }
.scroll { max-height: 372px; overflow: auto; }
.scroll.tall { max-height: 760px; }
table { width: 100%; border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; }
th, td { padding: 3px 7px; text-align: left; white-space: nowrap; }
td { border-top: 1px solid #edf0f3; }
.name { display: block; max-width: 260px; overflow: hidden; text-overflow: ellipsis; }
.wrapped td { white-space: normal; overflow-wrap: anywhere; }
th { position: sticky; top: 0; z-index: 1; background: white; box-shadow: 0 1px ${FAINT}; }
th button { padding: 0; border: 0; background: none; color: inherit; font: inherit; cursor: pointer; }
th[aria-sort=ascending] button::after { content: ' ▲'; font-size: 9px; }
th[aria-sort=descending] button::after { content: ' ▼'; font-size: 9px; }
.number { text-align: right; }
tr[data-panel] { cursor: pointer; }
tr[data-panel] a { color: ${BLUE}; }
tr[data-panel]:hover { background: #f4f6f8; }
tr[data-panel].chosen { background: #e4eefa; }
input { margin-bottom: 6px; padding: 4px 8px; width: 260px; font: inherit; border: 1px solid ${FAINT}; border-radius: 4px; }
@media (max-width: 600px) { body { padding: 12px 6px; } section { padding: 12px 10px; } ul { padding-left: 20px; } }
@media print { body { background: white; } .scroll, .scroll.tall { max-height: none; } figure { break-inside: avoid; }
  .plot { min-width: 0 !important; } }
`;
