// Verifies a module of `generate` from its file and its certificate.

import { type Bit, isNet } from '../../design/module.js';
import type { Library } from '../../formats/liberty/library.js';
import type { NetlistCell, NetlistModule } from '../../formats/verilog/read.js';
import { type DrivingPin, proveBlock, tiesByPin } from '../block.js';
import type { GeneratedClaim } from '../certificate.js';
import { formOf } from '../expression.js';
import { type ConnectedCell, connectedCell, proveRetimed, tableOf } from '../registers/cells.js';
import { demand, Unproved } from '../unproved.js';
import type { PipelinedClaim } from '../generated-claim.js';

const OPERANDS = ['a', 'b', 'c'];

/** Throws `Unproved` unless the module does what is claimed. */
export function proveGenerated(
  modules: ReadonlyMap<string, NetlistModule>,
  claim: GeneratedClaim,
  library: Library,
): void {
  const module = modules.get(claim.module);
  demand(module, 'the module is missing');
  for (const name of modules.keys()) demand(!library.cells.has(name), `module ${name} hides a cell of the library`);
  const { operands, width, pipeline } = claim;
  const controls = pipeline ? ['clk', ...(pipeline.enable ? ['en'] : []), ...(pipeline.reset ? ['rst'] : [])] : [];
  demand(module.ports.length === operands.length + controls.length + 1, 'the module has other ports');
  const bitsOf = (name: string, direction: string, count: number): readonly Bit[] => {
    const port = module.ports.find((each) => each.name === name);
    demand(
      port?.direction === direction && port.bits.length === count,
      `it has no ${direction} ${name} of ${count} bits`,
    );
    return port.bits;
  };
  const inputs = operands.flatMap((operand, at) => bitsOf(OPERANDS[at], 'input', operand.width));
  const controlNets = new Map(controls.map((name) => [name, bitsOf(name, 'input', 1)[0] as number]));
  const given = [...inputs, ...controlNets.values()];
  demand(given.every(isNet) && new Set(given).size === given.length, 'two inputs share a net');

  const { cells, resolve } = withoutAssignments([...module.cells], given);
  const connected = cells.map((cell) => {
    const own = connectedCell(cell, library);
    const isSoleDriver = own.outputs.every((net) => net === undefined || resolve(net) === net);
    demand(isSoleDriver, `${cell.name} drives a net that has another driver`);
    return { ...own, inputs: own.inputs.map(resolve) };
  });
  const outputs = bitsOf('y', 'output', width).map(resolve);
  if (!pipeline) return proveLogic(claim, connected, inputs, outputs);

  const logic = pipeline.logic.map(([name, type, pins]) => {
    const connections = new Map(Object.entries(pins).map(([pin, bit]) => [pin, [bit]]));
    return connectedCell({ name, type, connections }, library);
  });
  demand(pipeline.outputs.length === width, 'the logic of the certificate has another width');
  proveLogic(claim, logic, [...inputs.keys()], pipeline.outputs);
  provePipeline(pipeline, logic, connected, inputs, controlNets, outputs);
}

/** `resolve` follows the assignments back to a driver. */
function withoutAssignments(
  all: readonly NetlistCell[],
  inputs: readonly Bit[],
): { cells: NetlistCell[]; resolve: (bit: Bit) => Bit } {
  const isAssignment = ({ type }: NetlistCell): boolean => type === '$_BUF_';
  const sources = new Map<Bit | undefined, Bit>();
  for (const { connections } of all.filter(isAssignment)) {
    const net = connections.get('Y')?.[0] ?? 'z';
    demand(isNet(net) && !sources.has(net) && !inputs.includes(net), 'an assignment drives a net that has a driver');
    sources.set(net, connections.get('A')?.[0] ?? 'z');
  }
  const resolve = (bit: Bit): Bit => {
    for (let steps = 0; sources.has(bit); bit = sources.get(bit)!)
      demand(steps++ <= sources.size, 'assignments form a loop');
    return bit;
  };
  return { cells: all.filter((cell) => !isAssignment(cell)), resolve };
}

function driversOf(cells: readonly ConnectedCell[], inputs: Iterable<Bit>): Map<Bit, DrivingPin> {
  const given = new Set(inputs);
  const drivers = new Map<Bit, DrivingPin>();
  for (const { name, cell, inputs, outputs } of cells) {
    outputs.forEach((net, at) => {
      if (net === undefined) return;
      demand(!drivers.has(net) && !given.has(net), `${name} drives a net that has another driver`);
      drivers.set(net, { name, cell, pin: cell.outputs[at], inputs });
    });
  }
  return drivers;
}

function proveLogic(
  { operands, width, drop, proof }: GeneratedClaim,
  cells: readonly ConnectedCell[],
  inputs: readonly Bit[],
  outputs: readonly Bit[],
): void {
  demand(proof, 'it is approximate, so it is not exact and has no proof');
  let next = 0;
  const [a, b, c] = operands.map(({ width, signed }) =>
    formOf(
      Array.from({ length: width }, () => next++),
      signed,
    ),
  );
  const expression = [[a, b], ...(c ? [[c]] : [])].map((factors) => ({ scale: 1n, factors }));
  const block = {
    goal: { expression, width: drop + width },
    inputs,
    outputs: outputs.map((net, bit) => [drop + bit, net] as const),
    drivers: driversOf(cells, inputs),
  };
  const failure = proveBlock(block, proof.reference, tiesByPin(proof.ties));
  if (failure) throw new Unproved(failure.problem);
}

function provePipeline(
  pipeline: PipelinedClaim,
  logic: readonly ConnectedCell[],
  cells: readonly ConnectedCell[],
  inputs: readonly Bit[],
  controls: ReadonlyMap<string, number>,
  outputs: readonly Bit[],
): void {
  // Only for its check that no net has two drivers.
  driversOf(cells, [...inputs, ...controls.values()]);
  const gates = [...driversOf(logic, inputs.keys())].map(
    ([net, { cell, pin, inputs }]) => [net as number, { table: tableOf(cell, pin), inputs }] as const,
  );
  const overrides = [
    ...(pipeline.reset ? [{ net: controls.get('rst')!, activeHigh: true, action: 'reset' as const }] : []),
    ...(pipeline.enable ? [{ net: controls.get('en')!, activeHigh: false, action: 'hold' as const }] : []),
  ];
  const layer = { clock: { net: controls.get('clk')!, activeHigh: true }, overrides };
  const registered = {
    layers: new Array(pipeline.latency).fill(layer),
    layersBefore: pipeline.latency,
    gates: new Map(gates),
    inputs: new Map(inputs.map((from, net) => [net, { from, chain: '0'.repeat(pipeline.latency) }])),
    outputs: pipeline.outputs.map((net, bit) => ({ net, chain: '', to: outputs[bit] })),
  };
  proveRetimed(registered, cells, pipeline);
}

/** The claim in words. */
export function describeGenerated({ module, operands, width, drop, proof, pipeline }: GeneratedClaim): string {
  const types = operands.map(
    ({ width, signed }, at) => `${OPERANDS[at]} has ${width} ${signed ? 'signed' : 'unsigned'} bits`,
  );
  const sum = `bits ${drop} to ${drop + width - 1} of a * b${operands.length > 2 ? ' + c' : ''}`;
  const error = proof?.reference.truncations ? ', to less than one unit of the lowest' : '';
  const controls = [pipeline?.enable && 'an enable', pipeline?.reset && 'a reset'].filter(Boolean).join(' and ');
  const delay = pipeline ? `, with latency ${pipeline.latency}${controls && `, ${controls}`}` : '';
  return `y of module ${module} is ${sum}${error}${delay}, where ${types.join(', ')}`;
}
