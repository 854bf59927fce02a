// One multiplier's figures and pictures.
import { estimateEnergy } from '../../timing/power/energy.js';
import type { Placed } from '../explore/targets.js';
import type { Technology } from '../../formats/liberty/library.js';
import type { Figures } from '../../pass/report/report.js';
import { describeArchitecture, describeBound } from '../../pass/report/summary.js';
import { InputError } from '../../support/errors.js';
import { anatomyOf, type Anatomy, type AnatomyPart, type FinishedSum } from './anatomy.js';
import { formatAmount, formatDelay, formatError } from './chart.js';
import { adderDiagram, arrivalProfile, dotDiagram } from './column-charts.js';
import { describeEnergy } from './conditions.js';
import { markup, type Content, type Markup } from './markup.js';
import { criticalPath, stageBreakdown } from './stage-charts.js';

export interface Subject extends Placed {
  readonly figures: Figures;
  readonly finished?: FinishedSum;
}

/** Adds the energy to the figures, where the library has the data for it. */
export function withEnergy(subject: Subject, technology: Technology): Subject {
  const { figures, request, implementation } = subject;
  try {
    const energy = figures.energy ?? estimateEnergy(implementation.netlist, technology, request.boundary).energy;
    return { ...subject, figures: { ...figures, energy } };
  } catch (error) {
    if (error instanceof InputError) return subject;
    throw error;
  }
}

export function checkBadge({ check, exact }: Pick<Figures, 'check' | 'exact'>): Markup {
  const isSure = exact || check === 'bounded';
  return markup`<span class="badge ${isSure ? 'good' : 'bad'}">${isSure ? check : 'inexact'}</span>`;
}

export function panel(id: string, title: Content, lead: Content, subject: Subject, technology: Technology): Markup {
  const { figures } = subject;
  const anatomy = anatomyOf(subject, technology, subject.finished);
  const { energy } = figures;
  const energyByPart = energy && new Map(Object.entries(energy.byStageFj) as [AnatomyPart, number][]);
  const facts = factsOf(figures).map(([name, value]) => markup`<div><dt>${name}</dt><dd>${value}</dd></div>`);
  const notes = [
    !figures.pipeline && describeDelay(anatomy),
    energy &&
      describeEnergy(energy, technology) + (anatomy.isFinished ? ' It was estimated before timing closure.' : ''),
    figures.notes.length > 0 && `Notes: ${figures.notes.join('; ')}.`,
  ].filter(Boolean);
  return markup`<section class="panel" id="${id}">
<h2>${title}</h2>${lead}
<dl class="facts">${facts}</dl>
${notes.map((note) => markup`<p class="note">${note}</p>`)}
<div class="columns"><div>
${dotDiagram(anatomy)}${arrivalProfile(anatomy, figures.pipeline !== undefined)}${adderDiagram(anatomy)}
</div><div>
${stageBreakdown(anatomy, energyByPart)}${anatomy.path.length > 0 && criticalPath(anatomy, subject.pipelined?.timing.delay)}
</div></div></section>\n`;
}

function describeDelay({ path, delayByPart }: Anatomy): string | undefined {
  if (path.length === 0) return undefined;
  const before = formatDelay(delayByPart.get('inputs') ?? 0);
  return `The delay is when the latest bit of the result arrives. It includes the ${before} ns that this path takes to reach the sum.`;
}

function factsOf(figures: Figures): [string, string][] {
  const { shape, architecture, delayNs, slackNs, area, cellCount, pipeline, energy, error, faithful } = figures;
  const facts: [string, string | undefined][] = [
    ['shape', shape],
    ['products / tree / adder', describeArchitecture(architecture)],
    [pipeline ? 'clock period' : 'delay', `${formatDelay(delayNs)} ns`],
    ['slack', slackNs === undefined ? undefined : `${formatDelay(slackNs)} ns`],
    ['area', formatAmount(area)],
    ['cells', `${cellCount}`],
    ['latency', pipeline && `${pipeline.latency}`],
    ['flip-flops', pipeline && `${pipeline.registers}`],
    [pipeline ? 'energy without registers' : 'energy', energy && `${formatAmount(energy.totalFj)} fJ`],
    ['error bound', faithful && `${describeBound(faithful)} units of bit ${faithful.lowestBit}`],
    ['mean error', faithful?.meanError.toFixed(2)],
    ['error rate', error && `${(100 * error.errorRate).toFixed(1)}%`],
    ['NMED', error && formatError(error.nmed)],
    ['MRED', error && formatError(error.mred)],
  ];
  return facts.filter((fact): fact is [string, string] => fact[1] !== undefined);
}
