// How a generated block is used. `--activity` is searched for its ports `a`, `b` and `c`.
import { observe } from '../../pass/activity.js';
import type { Workload } from '../../timing/boundary.js';
import { operandsOf, type Shape } from './shape.js';

export async function workloadOf(
  shape: Shape,
  { activity, clockPeriod: period }: { readonly activity?: string; readonly clockPeriod?: number },
): Promise<{ workload: Workload; warnings: string[] }> {
  if (activity === undefined) return { workload: { period }, warnings: [] };
  const ports = operandsOf(shape);
  const module = { wires: [...ports.map(({ name }) => name), 'y'], instances: [] };
  const inputs = ports.flatMap(({ name, inputs }) => inputs.map((_, index) => [{ wire: name, index, place: index }]));
  const [{ traces, warning }] = await observe(activity, [{ module, inputs }]);
  return { workload: { traces, period }, warnings: warning === undefined ? [] : [warning] };
}
