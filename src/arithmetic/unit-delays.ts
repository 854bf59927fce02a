import type { MacroKind } from './circuit.js';
import type { DelayModel } from './delay-model.js';

/** Delays in XORs, by output and then by input; one figure stands for all inputs. Areas in two-input NANDs. */
const MACROS: Record<MacroKind, { delays: number[][]; area: number }> = {
  and: { delays: [[0.5]], area: 1 },
  and3: { delays: [[0.5]], area: 1.5 },
  xor: { delays: [[1]], area: 2 },
  xor3: { delays: [[2, 2, 1]], area: 4 },
  majority: { delays: [[1]], area: 2.5 },
  mux: { delays: [[1]], area: 2 },
  andOr21: { delays: [[1]], area: 1.5 },
  andOr22: { delays: [[1]], area: 2 },
  andOr222: { delays: [[1.5]], area: 3 },
  halfAdder: { delays: [[1], [0.5]], area: 3 },
  fullAdder: { delays: [[2, 2, 1], [1]], area: 6 },
};

/** The papers' model: an XOR, a multiplexer or an AND-OR takes 1, an AND or OR takes 0.5, and fan-out is free. */
export const UNIT_DELAYS: DelayModel = {
  delay(kind, input, output) {
    const delays = MACROS[kind].delays[output];
    return delays[input] ?? delays[0];
  },
  fanoutDelay: () => 0,
  area: (kind) => MACROS[kind].area,
};
