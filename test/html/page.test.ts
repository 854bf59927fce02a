import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { designOf } from '../explore/design.js';
import { GENERIC } from '../flows/tools.js';
import { needsTool, runMulsmith, scratchFolder } from '../support/needs.js';

const PICTURES = ['Partial products', 'Arrival profile', 'Final adder', 'By stage', 'Critical path'];

describe.runIf(needsTool('chromium'))('in Chromium', () => {
  let browser;
  beforeAll(async () => {
    const { stdout: executablePath } = await execa('which', ['chromium']);
    browser = await chromium.launch({ executablePath, timeout: 0 });
  });
  afterAll(() => browser.close());

  /** Runs a command that prints JSON, and opens its page offline. Any error, dialog or request fails the test. */
  async function open(cwd, words) {
    const run = await runMulsmith([...words, '--effort', 'low', '--jobs', '1', '--html', 'page.html'], { cwd });
    expect(run.exitCode, run.stderr).toBe(0);
    const url = pathToFileURL(join(cwd, 'page.html')).href;
    const page = await browser.newPage({ offline: true });
    page.setDefaultTimeout(120_000);
    const faults = [];
    page.on('console', (message) => faults.push(message.text()));
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('dialog', (dialog) => faults.push(dialog.message()) && dialog.dismiss());
    page.on('request', (request) => request.url() === url || faults.push(request.url()));
    onTestFinished(() => void expect(faults).toEqual([]));
    await page.goto(url);
    return { page, data: JSON.parse(run.stdout), shown: page.locator('.panel:visible') };
  }

  const column = (page, index) => page.locator(`tr[data-panel]:visible td:nth-child(${index})`).allTextContents();

  test.runIf(needsTool('yosys'))(
    "explore's page has every point, plain Yosys, and the command of the chosen one",
    async () => {
      const { page, data, shown } = await open(scratchFolder(), [
        'explore',
        '--width',
        '5',
        '--limits',
        '1',
        '--json',
        '-',
      ]);
      const { points, references, command } = data;
      expect(await column(page, 2)).toEqual(points.map(({ delayNs }) => delayNs.toFixed(3)));
      expect(await column(page, 3)).toEqual(points.map(({ area }) => area.toFixed(1)));
      expect(await column(page, 4)).toEqual(points.map(({ energyFj }) => energyFj.toFixed(1)));
      expect(await page.locator('.overview h3').allTextContents()).toEqual([
        'Area against delay',
        'Energy against delay',
      ]);
      expect(await page.locator('.overview svg a').count()).toBe(2 * points.length);
      expect(references).toHaveLength(2);
      for (const { flow, delayNs, area } of references) {
        expect(await page.locator('.overview svg').first().textContent()).toContain(flow);
        expect(await page.locator('.overview svg').first().textContent()).toContain(
          `${delayNs.toFixed(3)} ns, area ${area.toFixed(1)}`,
        );
      }

      await page.locator(`svg a[href="#point-${points.length}"]`).last().click();
      expect(await shown.locator('.command').textContent()).toContain([...command, ...points.at(-1).flags].join(' '));
      expect(await shown.locator('h3').allTextContents()).toEqual(PICTURES);
      await page.locator('tbody tr').first().click();
      expect(await shown.locator('.facts').textContent()).toContain(`${points[0].delayNs.toFixed(3)} ns`);

      await page.setViewportSize({ width: 360, height: 800 });
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
      const scales = await page.locator('svg:visible').evaluateAll((all) => all.map((svg) => svg.getScreenCTM().a));
      expect(Math.min(...scales), 'on a phone, the text of a chart stays legible').toBeGreaterThan(0.69);
    },
  );

  test.runIf(needsTool('yosys'))(
    "synth's page gives a sum one delay and one area, and states its conditions",
    async () => {
      const cwd = scratchFolder();
      const source = `module top(input clk, input [3:0] a, b, output reg [7:0] y); reg [3:0] p, q; wire [7:0] z = p * q;
      always @(posedge clk) begin p <= a; q <= b; y <= z[7] ? z : z << z[1:0]; end endmodule`;
      writeFileSync(join(cwd, 'top.v'), source);
      writeFileSync(
        join(cwd, 'hot.lib'),
        readFileSync(GENERIC, 'utf8')
          .replace('"1ns"', '"2ns"')
          .replace('nom_temperature : 25', 'nom_temperature : 125'),
      );
      const { page, data, shown } = await open(
        cwd,
        'synth top.v --min-bits 0 --no-fuse --corner hot=hot.lib -o out.v --report -'.split(' '),
      );
      const [{ delayNs, area }] = data.multipliers;
      expect(await shown.locator('.facts').textContent()).toContain(`delay${delayNs.toFixed(3)} ns`);
      expect((await shown.locator('.tall title').allTextContents()).at(-1)).toContain(`at ${delayNs.toFixed(3)} ns`);
      const bars = await shown.locator('figure', { hasText: 'By stage' }).locator('title').allTextContents();
      const total = (figure: RegExp) => bars.reduce((sum, bar) => sum + Number(figure.exec(bar)?.[1] ?? 0), 0);
      expect(total(/: ([\d.]+) ns$/)).toBeCloseTo(delayNs, 2);
      expect(total(/: ([\d.]+)$/)).toBeCloseTo(area, 0);
      expect(await shown.locator('figure', { hasText: 'Arrival profile' }).textContent()).not.toMatch(/\bns\b/);
      expect(await page.locator('header').textContent()).toMatch(/corner hot \(1 V, 125 °C\), the worst of /);
      expect(await shown.textContent()).toMatch(
        /Energy is the mean of \d+ simulated .*, 25 °C.* uniformly random operands/,
      );
    },
  );

  test("map's page has the report's figures for hundreds of multipliers, and names stay text", async () => {
    const name = `</title></svg><img src=x onerror=alert(1)>"'&amp;<script>alert(2)<\\script>`;
    const source = `<b onclick="x">&lt;.v:1`;
    const many = Array.from({ length: 300 }, (_, index) => ({ bits: 2 + (index % 2), source: `bank.v:${index}` }));
    const cwd = scratchFolder();
    writeFileSync(
      join(cwd, '<i>.json'),
      designOf([{ bits: 4, name, source }, { bits: 1, name: `${name}2` }, ...many], name),
    );
    const words = [
      'map',
      '<i>.json',
      '-o',
      'out.json',
      '--min-bits',
      '2',
      '--approximate',
      'r4arbm2',
      '--energy',
      '--report',
      '-',
    ];
    const { page, data, shown } = await open(cwd, words);
    const replaced = data.multipliers.filter(({ status }) => status === 'replaced');
    const [first] = replaced;

    expect(await page.title()).toContain('<i>.json');
    expect(await page.locator('img, b, script').count()).toBe(1);
    expect(await shown.textContent()).toContain(`Module ${name}, cell ${name}.`);
    expect(await page.locator('.overview svg title').allTextContents()).toContainEqual(expect.stringContaining(source));
    for (const figure of [
      `${first.delayNs.toFixed(3)} ns`,
      `${first.energy.totalFj.toFixed(1)} fJ`,
      first.error.nmed.toExponential(2),
    ]) {
      expect(await shown.locator('.facts').textContent()).toContain(figure);
    }
    expect(await page.locator('.overview h3').allTextContents()).toEqual(['301 multipliers', 'Error against energy']);
    expect(await page.locator('.wrapped').textContent()).toContain(data.multipliers.at(-1).reason);

    const path = await shown.locator('.tall title').allTextContents();
    expect(path.at(-1)).toContain(`at ${first.delayNs.toFixed(3)} ns`);

    await page.getByRole('button', { name: 'area', exact: true }).click();
    expect(await column(page, 6)).toEqual(
      replaced
        .map(({ area }) => area)
        .sort((a, b) => a - b)
        .map((area) => area.toFixed(1)),
    );
    await page.getByLabel('Filter rows').fill('bank.v:299');
    expect(await column(page, 1)).toEqual(['bank.v:299']);
    expect(readFileSync(join(cwd, 'page.html')).length).toBeLessThan(500_000);
  });
});
