// The technology as the goal `power` sees it. Each cell's area gives way to the energy that it typically takes, so all
// that ranks by area ranks by energy: the learning of recipes, their short lists, the estimates and the fitted adder.
import type { Cell, Technology } from '../../formats/liberty/library.js';
import type { CellPower, PowerLibrary } from '../../formats/liberty/power.js';
import { Random } from '../../support/random.js';
import { CellSetting, simulatorOf } from '../../timing/power/cell-simulator.js';
import { leakageEnergy, powerOfCell } from '../../timing/power/energy.js';
import { Waveform } from '../../timing/power/waveforms.js';
import { GateLibrary } from '../gates/gate-types.js';
import { type Scale, scaleOf } from '../gates/scale.js';
import type { Objective } from '../objective.js';
import { TUNING } from '../tuning.js';

export interface EnergyTechnology extends Technology {
  /** Of the usable cells. */
  readonly power: PowerLibrary;
}

export const costsEnergy = (technology: Technology): technology is EnergyTechnology => 'power' in technology;

const derived = new WeakMap<Technology, EnergyTechnology>();

/** The technology in which to pursue an objective. */
export function technologyFor({ energyShare }: Objective, technology: Technology): Technology {
  if (energyShare === 0 || costsEnergy(technology)) return technology;
  return derived.get(technology) ?? derived.set(technology, pricedByEnergy(technology)).get(technology)!;
}

function pricedByEnergy(technology: Technology): EnergyTechnology {
  const gates = technology.usable.filter(({ inputs, outputs }) => inputs.length <= MOST_PINS && outputs.length <= 2);
  const power = new Map(gates.map(({ name }) => [name, powerOfCell(name, technology)]));
  const small = gates.filter(({ inputs }) => inputs.length <= 2);
  const scale = scaleOf(new GateLibrary({ ...technology, usable: small }));
  const energyOf = (cell: Cell): number =>
    typicalEnergy(cell, power.get(cell.name)!, technology.wireCapacitance, scale);
  // The smallest gate keeps its area, so that flip-flops, which keep theirs, stay comparable.
  const smallest = gates.filter(({ inputs }) => inputs.length > 1).reduce((a, b) => (b.area < a.area ? b : a));
  const areaPerEnergy = smallest.area / energyOf(smallest);
  const usable = gates.map((cell) => ({ ...cell, area: Number((areaPerEnergy * energyOf(cell)).toPrecision(3)) }));
  return { ...technology, areaPerPin: undefined, usable, power };
}

/** The mapper uses no wider cell. */
const MOST_PINS = 9;
const OPERATIONS = 512;

/** Its own, and that of charging its inputs, which are random and come a gate's delay or so apart. */
function typicalEnergy(cell: Cell, power: CellPower, wireCapacitance: number, scale: Scale): number {
  const { typicalSkew, typicalPeriod } = TUNING.energy;
  const setting = new CellSetting();
  setting.slews.fill(scale.slew);
  setting.loads.fill(1.5 * scale.load);
  let charging = 0;
  cell.inputs.forEach(({ riseCapacitance, fallCapacitance }, input) => {
    const random = new Random(input);
    const values = Array.from({ length: OPERATIONS + 1 }, () => random.below(2));
    const { times, count } = (setting.waveforms[input] = new Waveform().follow(values, 0));
    for (let edge = 0; edge < count; edge++) times[edge] += typicalSkew * scale.delay * random.fraction();
    charging += (count * ((riseCapacitance + fallCapacitance) / 2 + wireCapacitance) * power.voltage ** 2) / 2;
  });
  setting.waveforms.push(...cell.outputs.map(() => new Waveform()));
  // Some libraries give negative internal energies, which must not make a gate free.
  const internal = Math.max(-0.5 * charging, simulatorOf(cell, power).run(setting));
  const energy = (charging + internal) / OPERATIONS + leakageEnergy(cell.leakage, typicalPeriod * scale.delay);
  return Math.max(energy, 1e-6 * cell.area);
}
