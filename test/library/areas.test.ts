import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readLef } from '../../src/formats/lef/read.js';
import { loadTechnology } from '../../src/formats/liberty/technology.js';
import { folderWith, GENERIC, readIn } from '../flows/tools.js';
import { fileWith, gate, INVERTER, library, load, NAND, refusal } from '../formats-liberty/samples.js';
import { osuPlatforms, realPlatforms, runMulsmith } from '../support/needs.js';

const macro = (name: string, width: number, height = 1) => `MACRO ${name}
  CLASS CORE ;
  PIN A
    PORT LAYER m1 ; WIDTH 7 ; RECT 0 0 1 1 ; END
  END A
  SIZE ${width} BY ${height} ;
  OBS LAYER m1 ; RECT 0 0 1 1 ; END
END ${name}\n`;
const lefWith = (text: string) => fileWith(text, 'cells.lef');
const areasOf = ({ technology }) => Object.fromEntries(technology.usable.map(({ name, area }) => [name, area]));

const THREE_GATES = library(INVERTER + NAND + gate('NOR', 'A B', '!(A|B)'));

describe('LEF files', () => {
  test("give the cells' areas, the first of a name counting, and a warning where the library disagrees", () => {
    const lef = [macro('INV', 2) + macro('NOR', 1.5, 4), macro('NAND', 0.5, 4.01) + macro('NOR', 9)].map(lefWith);
    const loaded = load(THREE_GATES, { lef });
    expect(areasOf(loaded)).toEqual({ INV: 2, NAND: 2.005, NOR: 6 });
    expect(loaded.warnings).toEqual([expect.stringMatching(/disagree on the area of NOR \(2 against 6\)\. /)]);
  });

  test('in another unit take the cells that they lack along', () => {
    const loaded = load(THREE_GATES, { lef: lefWith(macro('INV', 10) + macro('NAND', 10)) });
    expect(areasOf(loaded)).toEqual({ INV: 10, NAND: 10, NOR: 10 });
    expect(loaded.warnings).toEqual([expect.stringMatching(/5 times/), expect.stringMatching(/No LEF file has NOR,/)]);
    expect(areasOf(load(THREE_GATES, { lef: lefWith(macro('INV', 10)) }))).toEqual({ INV: 10, NAND: 2, NOR: 2 });
  });

  test('serve a library that states no areas, and those of macros change nothing', () => {
    const lef = lefWith(macro('INV', 3) + macro('NAND', 4) + macro('NOR', 5));
    const loaded = load(THREE_GATES.replaceAll('area : 2;', ''), { lef });
    expect([areasOf(loaded), loaded.warnings]).toEqual([{ INV: 3, NAND: 4, NOR: 5 }, []]);
    expect(load(THREE_GATES, { lef: lefWith(macro('RAM', 100)) }).warnings).toEqual([]);
  });

  test('are read by their grammar', () => {
    const text = `version 5.8 ; BUSBITCHARS "[]" ;
      PROPERTYDEFINITIONS LAYER rule STRING ; MACRO kind STRING ; END PROPERTYDEFINITIONS
      UNITS DATABASE MICRONS 1000 ; END UNITS
      BEGINEXT "tool" MACRO INV SIZE 9 BY 9 ; ENDEXT
      SITE INV SIZE 8 BY 8 ; END INV
      layer m1
        ACCURRENTDENSITY RMS FREQUENCY 1 2 ; WIDTH 5 6 ; TABLEENTRIES 1 2 3 4 ;
        DCCURRENTDENSITY AVERAGE 2.5 ;
        SPACINGTABLE PARALLELRUNLENGTH 0 WIDTH 0 0.1 WIDTH 3 0.2 ;
        direction horizontal; PITCH 0.5 0.25; width 0.125; # WIDTH 4 ;
        PROPERTY rule "TYPE CUT ;
          END m1" ;
        TYPE ROUTING ;
      end m1
      VIA v DEFAULT LAYER m1 ; RECT 0 0 1 1 ; END v
      VIARULE r GENERATE LAYER m1 ; WIDTH 1 TO 2 ; END r
      NONDEFAULTRULE wide LAYER m1 WIDTH 2 ; END m1 END wide
      END LIBRARY
      ${macro('INV', 1.5, 2).replaceAll(/\bA\b/g, 'INV')}END LIBRARY`;
    for (const lineEnd of ['\n', '\r\n', '\r']) {
      const lef = readLef([lefWith(text.replaceAll('\n', lineEnd))]);
      expect([...lef.areas]).toEqual([['INV', 3]]);
      expect(lef.routingLayers()).toEqual([{ name: 'm1', pitch: 0.25, width: 0.125 }]);
    }
  });

  test.each([
    [macro('INV', 2).slice(0, -8), 1, /ends inside MACRO INV/],
    [macro('INV', 2).replace('END INV', 'END NAND'), 8, /"END NAND" stands where "END INV" should/],
    [macro('INV', 2).replace('2 BY', '2,5 BY'), 6, /the SIZE of INV/],
    ['\nVERSION 5.8', 2, /VERSION is not ended/],
    [THREE_GATES, 1, /not a LEF file/],
  ])('broken file %# is refused with its line', (text, line, problem) => {
    expect(refusal(() => readLef([lefWith(text)]))).toMatchObject({
      place: { line },
      problem: expect.stringMatching(problem),
    });
  });

  test('with nothing to take get a warning', () => {
    expect(load(THREE_GATES, { lef: lefWith('VERSION 5.8 ;') }).warnings).toEqual([expect.stringMatching(/no effect/)]);
  });

  test('steer the optimiser off an understated cell, though the cache has the netlist that used it', async () => {
    const { cells } = loadTechnology().technology.library;
    const cwd = folderWith({
      'low.lib': readFileSync(GENERIC, 'utf8').replace(/(cell \(FA_X2\)[^]*?area : )[\d.]+/, '$10.5'),
      'cells.lef': [...cells.values()].map(({ name, area }) => macro(name, area)).join(''),
    });
    const build = async (...flags: string[]) => {
      const words =
        'generate --width 3 --goal area --effort low --jobs 1 --energy --liberty low.lib -o y.json --report -';
      const { stdout } = await runMulsmith([...words.split(' '), ...flags], { cwd });
      const types = Object.values(JSON.parse(readIn(cwd, 'y.json')).modules.multiplier.cells).map(({ type }) => type);
      const real = types.reduce((sum, type) => sum + cells.get(type)!.area, 0);
      return { isUsed: types.includes('FA_X2'), share: JSON.parse(stdout).multipliers[0].area / real };
    };
    expect(await build()).toEqual({ isUsed: true, share: expect.toSatisfy((share) => share < 0.9) });
    expect(await build('--lef', 'cells.lef')).toEqual({ isUsed: false, share: expect.closeTo(1, 5) });
  });
});

describe('without a LEF file', () => {
  const withArea = (cell: string, like: string, share: number) => {
    const area = loadTechnology().technology.library.cells.get(like)!.area * share;
    return readFileSync(GENERIC, 'utf8').replace(
      new RegExp(`(?<=cell \\(${cell}\\)[^{]*\\{\\s*area : )[\\d.]+`),
      `${area}`,
    );
  };

  test.each([
    ['INV_X16', 'INV_X1', 1],
    ['NAND2_X2', 'NAND2_X1', 0.8],
  ])('%s is too small beside %s, unless it is excluded', (cell, like, share) => {
    const text = withArea(cell, like, share);
    expect(load(text).warnings).toEqual([expect.stringMatching(new RegExp(`too small.*: ${cell} \\(.*; ${like} has`))]);
    expect(load(text, { dontUse: [cell] }).warnings).toEqual([]);
  });

  test('real libraries raise no alarm', () => {
    for (const { conditions } of [
      ...realPlatforms(),
      ...(['osu018', 'osu035', 'osu050'] as const).flatMap(osuPlatforms),
    ]) {
      expect(loadTechnology({ liberty: conditions.liberty, platform: 'none' }).warnings).toEqual([]);
    }
  });
});
