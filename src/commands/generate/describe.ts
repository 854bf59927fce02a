import type { ReplacedEntry, Report } from '../../pass/report/report.js';
import { describeArchitecture, listErrors, listFaithful } from '../../pass/report/summary.js';
import { printable } from '../../support/printable.js';

/** The report of one generated block in a few lines, for the head of its Verilog. */
export function describeBlock({ creator, conditions, multipliers }: Report): string[] {
  const entry = multipliers[0] as ReplacedEntry;
  const { module, shape, architecture, check, delayNs, slackNs, area, cellCount, energy, pipeline } = entry;
  const figures = [
    `${pipeline ? 'Clock period' : 'Delay'} ${delayNs.toFixed(3)} ns`,
    slackNs === undefined ? [] : `slack ${slackNs.toFixed(3)} ns`,
    `area ${area.toFixed(1)}`,
    `${cellCount} cells`,
    energy ? `${energy.totalFj.toFixed(1)} fJ for an operation${pipeline ? ' without the registers' : ''}` : [],
  ];
  return [
    `${module}: ${shape}, by ${creator} for ${conditions.library}.`,
    `${describeArchitecture(architecture)}, ${check}.`,
    `${figures.flat().join(', ')}.`,
    pipeline
      ? `Latency ${pipeline.latency}: ${pipeline.registers} flip-flops, which take ${pipeline.registerArea.toFixed(1)} of the area.`
      : [],
    listErrors([entry]),
    listFaithful([entry]),
  ].flat();
}

export function summarizeBlock(report: Report): string {
  const lines = [...describeBlock(report), ...report.warnings.map((warning) => `warning: ${warning}`)];
  return printable(`${lines.join('\n')}\n`);
}
