// Rounds a request to a grid, always to the safe side, so that a small change elsewhere in a design seldom changes it.
// The latest input and the longest tail stay exact, and the grid gets coarser for the bits that matter less.
import type { Technology } from '../formats/liberty/library.js';
import type { Request } from '../mapping/search/implementation.js';
import type { Boundary } from '../timing/boundary.js';
import { typicalGateOf } from '../timing/typical-gate.js';

/** The step of the times next to the latest, in FO4, and the factor between one step and the next. */
const FIRST_TIME_STEP = 0.2;
const TIME_STEP_GROWTH = 1.15;
/** The factors between one side load and the next, and between one time budget and the next. */
const LOAD_STEP = 1.2;
const BUDGET_STEP = 1.004;
/** The step of side loads where time is to spare, in typical pins. */
const COARSE_LOAD_STEP = 3;

/** A netlist that meets the rounded request's limit meets the given one's. Even surroundings are left as they are. */
export function roundedRequest(request: Request, technology: Technology): Request {
  const { sum, boundary, choices } = request;
  const arrivals = boundary.inputs.map(({ arrival }) => arrival);
  const tails = boundary.outputs.filter((_, bit) => sum.read[bit]).map(({ tail }) => tail);
  const isEven = [arrivals, tails].every((times) => times.every((time) => time === times[0]));
  const [lastArrival, lastTail] = [arrivals, tails].map((times) => times.reduce((a, b) => Math.max(a, b), -Infinity));
  const budget = (choices.maxDelay ?? Infinity) - lastArrival - lastTail;
  if ((isEven && boundary.inputs.every(({ load }) => load === 0)) || !(budget > 0)) return request;
  if (!Number.isFinite(lastArrival + lastTail)) return request;

  const unit = (FIRST_TIME_STEP * typicalGateOf(technology).fo4) / (TIME_STEP_GROWTH - 1);
  /** Times count back from the latest, which becomes 0. */
  const before = (last: number, time: number): number =>
    unit * (1 - floorTo(TIME_STEP_GROWTH, 1 + (last - time) / unit));
  const inputs = boundary.inputs.map((input) => ({
    ...input,
    arrival: before(lastArrival, input.arrival),
    load: 1 / floorTo(LOAD_STEP, 1 / input.load),
  }));
  const outputs = boundary.outputs.map((output, bit) => ({
    ...output,
    tail: sum.read[bit] ? before(lastTail, output.tail) : 0,
  }));
  const maxDelay = choices.maxDelay === undefined ? undefined : floorTo(BUDGET_STEP, budget);
  return { ...request, boundary: { ...boundary, inputs, outputs }, choices: { ...choices, maxDelay } };
}

/** For logic that has time to spare. A gate that comes or changes beside it then seldom changes its boundary. */
export function withCoarseLoads(boundary: Boundary, technology: Technology): Boundary {
  const step = COARSE_LOAD_STEP * typicalGateOf(technology).pinLoad;
  const inputs = boundary.inputs.map((input) => ({ ...input, load: step * Math.ceil(input.load / step) }));
  return { ...boundary, inputs };
}

/** The greatest power of `base` that is at most `value`. */
const floorTo = (base: number, value: number): number => base ** Math.floor(Math.log(value) / Math.log(base));
