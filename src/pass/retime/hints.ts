import type { Library } from '../../formats/liberty/library.js';
import { type Net, OPEN } from '../../netlist/netlist.js';
import type { RetimingHints, SignalTie } from '../../proof/registers/claims.js';
import type { Pipelined } from '../../retiming/pipeline.js';
import type { RegisteredLogic } from '../../retiming/registered-logic.js';

/** For the checker, which knows the logic's nets by `netOf` and the pipeline's instances by `nameOf`. */
export function hintsOf(
  { logic }: RegisteredLogic,
  { netlist, meanings, cycles }: Pipelined,
  library: Library,
  netOf: (net: Net) => number,
  nameOf: (instance: number) => string,
): RetimingHints {
  const ties = netlist.instances.flatMap(({ cell, outputs }, index) =>
    outputs.flatMap((net, pin): SignalTie[] => {
      const meaning = meanings.get(net);
      if (!meaning) return [];
      const signal =
        'net' in meaning ? `${netOf(meaning.net)}@${meaning.cycle}` : `${meaning.constant}/${meaning.chain}`;
      return [[nameOf(index), library.cells.get(cell)!.outputs[pin].name, signal, meaning.inverted]];
    }),
  );
  const timed = logic.instances.flatMap(({ outputs, isPart }, index) =>
    outputs.filter((net) => net !== OPEN && !isPart).map((net) => [netOf(net), cycles[index]] as const),
  );
  return { cycles: timed, ties };
}
