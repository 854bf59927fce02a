// What we take from LEF files: the routing layers of the process, and the sizes of the cells.
import { displayName, readText } from '../../support/files.js';
import { excerpt } from '../../support/printable.js';
import { badLef, type LefBlock, type LefStatement, parseLef } from './syntax.js';

/** Lengths are in µm, and capacitances in fF. What the file does not state is absent. */
export interface RoutingLayer {
  readonly name: string;
  readonly pitch: number;
  readonly width: number;
  readonly thickness?: number;
  readonly capacitancePerArea?: number;
  readonly capacitancePerEdge?: number;
}

/** Of two layers or cells with one name the first counts, as in OpenROAD. */
export interface Lef {
  /** By cell, in square µm. */
  readonly areas: ReadonlyMap<string, number>;
  /** From the bottom up. Their figures are checked only here, since a preset's wires make them needless. */
  routingLayers(): RoutingLayer[];
  readonly warnings: readonly string[];
}

const FF_IN_PF = 1000;
/** A decimal number, and none of the other spellings that JavaScript takes. */
const NUMBER = /^\+?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

export function readLef(paths: readonly string[]): Lef {
  const [areas, layers, warnings] = [new Map<string, number>(), new Map<string, LefBlock>(), [] as string[]];
  for (const path of new Set(paths)) {
    const blocks = parseLef(readText(path, 'LEF file'), displayName(path));
    const macros = blocks.filter(({ keyword }) => keyword === 'MACRO');
    const routing = blocks.filter((block) => block.keyword === 'LAYER' && wordOf(block, 'TYPE') === 'ROUTING');
    for (const macro of macros) {
      const area = areaOf(macro);
      if (area && !areas.has(macro.name)) areas.set(macro.name, area);
    }
    for (const layer of routing) if (!layers.has(layer.name)) layers.set(layer.name, layer);
    if (macros.length + routing.length === 0) {
      warnings.push(`${displayName(path)}: this LEF file has no routing layer and no cell, so it has no effect.`);
    }
  }
  return { areas, routingLayers: () => [...layers.values()].map(routingLayerOf), warnings };
}

function wordOf({ statements }: LefBlock, keyword: string): string | undefined {
  return statements.find((statement) => statement.keyword === keyword)?.words[0]?.toUpperCase();
}

function areaOf({ name, file, statements }: LefBlock): number | undefined {
  const size = statements.find(({ keyword }) => keyword === 'SIZE');
  if (!size) return undefined;
  const [width, by, height] = size.words;
  if (size.words.length !== 3 || by.toUpperCase() !== 'BY' || !NUMBER.test(width) || !NUMBER.test(height)) {
    throw badLef(`the SIZE of ${excerpt(name)} is not of the form "SIZE 1.4 BY 2.72 ;".`, file, size.line);
  }
  return Number((Number(width) * Number(height)).toPrecision(12));
}

function routingLayerOf(layer: LefBlock): RoutingLayer {
  const { name, file } = layer;
  const statements = withoutCurrentTables(layer.statements);
  const figure = (keyword: string, scale = 1, position = 0): number | undefined => {
    const statement = statements.find((each) => each.keyword === keyword);
    if (!statement) return undefined;
    const word = statement.words[position] ?? statement.words[0] ?? '';
    if (NUMBER.test(word)) return scale * Number(word);
    throw badLef(`the layer ${excerpt(name)} has a ${keyword} that is no number of zero or more.`, file, statement.line);
  };
  // Of two pitches, the first is between vertical tracks, and the second between horizontal ones.
  const pitch = figure('PITCH', 1, wordOf(layer, 'DIRECTION') === 'HORIZONTAL' ? 1 : 0);
  const width = figure('WIDTH');
  if (!pitch || !width) {
    throw badLef(`the layer ${excerpt(name)} has no ${pitch ? 'WIDTH' : 'PITCH'}.`, file, layer.line);
  }
  return {
    name,
    pitch,
    width,
    thickness: figure('THICKNESS'),
    capacitancePerArea: figure('CAPACITANCE', FF_IN_PF, 1),
    capacitancePerEdge: figure('EDGECAPACITANCE', FF_IN_PF),
  };
}

/** A table of current densities goes on over several semicolons, up to its TABLEENTRIES, and may have a WIDTH. */
function withoutCurrentTables(statements: readonly LefStatement[]): LefStatement[] {
  let isInTable = false;
  return statements.filter(({ keyword, words }) => {
    if (/^[AD]CCURRENTDENSITY$/.test(keyword)) isInTable = !NUMBER.test(words[1] ?? '');
    else if (keyword === 'TABLEENTRIES') isInTable = false;
    return !isInTable;
  });
}
