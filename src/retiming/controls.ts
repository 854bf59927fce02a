// What steers a register: the pipeline's enable and reset, and constants on the flip-flop's own spare pins.
import type { Cell, Control } from '../formats/liberty/library.js';
import type { Pipeline } from './pipeline-options.js';
import { ALWAYS, LogicMaker, VARIABLES, leaf, type ControlLogic } from './small-logic.js';

/** When registers take their data, and when they keep their value. If neither, they reset. */
export class Controls {
  readonly maker: LogicMaker;
  readonly load: ControlLogic;
  readonly hold: ControlLogic;

  constructor(usable: readonly Cell[], pipeline: Pick<Pipeline, 'enable' | 'reset'>) {
    const maker = (this.maker = new LogicMaker(usable, [VARIABLES.enable, VARIABLES.reset, 0, ALWAYS]));
    const enable = leaf(pipeline.enable ? VARIABLES.enable : ALWAYS);
    const running = maker.not(leaf(pipeline.reset ? VARIABLES.reset : 0));
    this.load = maker.and(enable, running);
    this.hold = maker.and(maker.not(enable), running);
  }

  /** Both polarities of each that is not constant. */
  signals(): ControlLogic[] {
    return [this.load, this.hold]
      .filter(({ truth }) => truth !== 0 && truth !== ALWAYS)
      .flatMap((logic) => [logic, this.maker.not(logic)]);
  }
}

/** The pins of a flip-flop that must be tied for it to be a plain one, each with its constant. */
export function tiedPins({ flipFlop }: Cell): Map<string, 'low' | 'high'> {
  const { enable, reset, set } = flipFlop!;
  const tie = (control: Control | undefined, active: boolean): [string, 'low' | 'high'][] =>
    control ? [[control.pin, control.activeHigh === active ? 'high' : 'low']] : [];
  return new Map([...tie(enable, true), ...tie(reset, false), ...tie(set, false)]);
}
