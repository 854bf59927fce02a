// What the cells of one library group share: units, defaults and table templates.
import { excerpt } from '../../support/printable.js';
import { convertQuantity, type QuantityUnit } from '../../support/quantities.js';
import type { Corner, Table, LibraryUnits } from './library.js';
import type { LibertyGroup } from './syntax.js';

interface Axis {
  readonly role: 'slews' | 'loads' | undefined;
  readonly points: readonly number[];
}

const ONE_POINT: readonly number[] = [0];

/** Which axis of a `Table` each template variable becomes, and what it measures. */
const VARIABLES = new Map<string, readonly [Axis['role'], keyof LibraryUnits]>([
  ['input_net_transition', ['slews', 'time']],
  ['input_transition_time', ['slews', 'time']],
  ['constrained_pin_transition', ['slews', 'time']],
  ['total_output_net_capacitance', ['loads', 'capacitance']],
  ['related_pin_transition', ['loads', 'time']],
  // Another output's load is a small correction: its first point stands for all.
  ['related_out_total_output_net_capacitance', [undefined, 'capacitance']],
  ['equal_or_opposite_output_net_capacitance', [undefined, 'capacitance']],
]);

export class Header {
  readonly units: LibraryUnits;
  /** One unit of leakage in nW, and of voltage in V. */
  readonly leakageUnit: number;
  readonly voltageUnit: number;
  /** Every table that has been read. */
  readonly tables: Table[] = [];
  private readonly templates: Map<string, LibertyGroup>;
  /** Most tables repeat a few axes, and sharing them keeps the library small. */
  private readonly axes = new Map<string, readonly number[]>();

  constructor(readonly library: LibertyGroup) {
    this.units = {
      time: this.unit('time_unit', 'ns', '1ns'),
      capacitance: this.unit('capacitive_load_unit', 'fF', '1pF'),
    };
    this.leakageUnit = this.unit('leakage_power_unit', 'nW', '1nW');
    this.voltageUnit = this.unit('voltage_unit', 'V', '1V');
    const templates = library.all('lu_table_template', 'power_lut_template');
    this.templates = new Map(templates.map((template) => [`${template.type} ${template.name}`, template]));
  }

  get corner(): Corner {
    const { library } = this;
    const known = library.all('operating_conditions');
    const chosen = known.find(({ name }) => name === library.text('default_operating_conditions')) ?? known.at(0);
    const figure = (name: string): number | undefined => library.number(`nom_${name}`) ?? chosen?.number(name);
    return {
      name: chosen?.name,
      process: figure('process'),
      voltage: inUnits(figure('voltage'), this.voltageUnit),
      temperature: figure('temperature'),
    };
  }

  /** A table with slews down and loads across, whichever way the file has it. `unit` scales its values. */
  table(group: LibertyGroup, unit: number, templateType: string = 'lu_table_template'): Table {
    const axes = this.axesOf(group, this.templates.get(`${templateType} ${group.name}`));
    const listed = numbersOf(group, 'values', unit);
    const expected = axes.reduce((count, { points }) => count * points.length, 1);
    if (listed.length !== expected) {
      throw group.fault(
        `${group.type} has ${listed.length} values where its template and indices call for ${expected}.`,
      );
    }
    const [[slews, slewStride], [loads, loadStride]] = [locate(axes, 'slews'), locate(axes, 'loads')];
    const isInOrder = axes.length === 2 && slewStride === loads.length && loadStride === 1;
    const values = isInOrder
      ? listed
      : slews.flatMap((_, row) => loads.map((_, column) => listed[row * slewStride + column * loadStride]));
    const table = { slews, loads, values };
    this.tables.push(table);
    return table;
  }

  private axesOf(group: LibertyGroup, template: LibertyGroup | undefined): Axis[] {
    const axes: Axis[] = [];
    for (let number = 1; template?.text(`variable_${number}`); number++) {
      const variable = template.text(`variable_${number}`)!;
      const [role, measure] = VARIABLES.get(variable) ?? [];
      if (!measure || (role && axes.some((axis) => axis.role === role))) {
        throw group.fault(`${group.type} is indexed by ${excerpt(variable)}, which is not supported there.`);
      }
      const index = `index_${number}`;
      axes.push({ role, points: this.points(group.text(index) ? group : template, index, this.units[measure]) });
    }
    return axes;
  }

  private points(group: LibertyGroup, index: string, unit: number): readonly number[] {
    const key = `${unit} ${group.text(index)}`;
    const known = this.axes.get(key);
    if (known) return known;
    const points = numbersOf(group, index, unit);
    if (points.length === 0 || points.some((point, at) => at > 0 && point <= points[at - 1])) {
      throw group.fault(`${index} of ${group.type} is not a list of rising numbers.`);
    }
    this.axes.set(key, points);
    return points;
  }

  private unit(attribute: string, unit: QuantityUnit, fallback: string): number {
    const text = this.library.text(attribute) ?? fallback;
    const size = convertQuantity(text.replace(',', ''), unit);
    if (size !== undefined && size > 0) return size;
    throw this.library.fault(`${attribute} is "${excerpt(text)}", which is not a unit like ${fallback}.`);
  }
}

export function inUnits(value: number | undefined, unit: number): number | undefined {
  return value === undefined ? undefined : value * unit;
}

export function numbersOf(group: LibertyGroup, attribute: string, unit: number): number[] {
  const numbers: number[] = [];
  for (const word of group.words(attribute)) {
    const number = Number(word) * unit;
    if (!Number.isFinite(number)) throw group.fault(`${attribute} holds "${excerpt(word)}", which is not a number.`);
    numbers.push(number);
  }
  return numbers;
}

/** An axis's points, and how far apart their values are listed. */
function locate(axes: readonly Axis[], role: Axis['role']): [readonly number[], number] {
  const at = axes.findIndex((axis) => axis.role === role);
  if (at < 0) return [ONE_POINT, 0];
  return [axes[at].points, axes.slice(at + 1).reduce((stride, { points }) => stride * points.length, 1)];
}
