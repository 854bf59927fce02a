import { adderNotes } from '../../arithmetic/adders/index.js';
import type { Circuit, Literal } from '../../arithmetic/circuit.js';
import type { Net } from '../../netlist/netlist.js';
import type { Technology } from '../../formats/liberty/library.js';
import { targetOf } from '../target.js';
import { topologicalOrder } from '../macro-graph.js';
import { NO_LITERAL } from '../network/network.js';
import { netlistOf } from '../snapshot.js';
import type { Implementation, Request, CheckedSearchOptions, TrialRecord } from './implementation.js';
import { sizeOf } from './plans.js';
import { WorkerPool } from '../workers/pool.js';
import { finalMerit, objectiveOf } from '../objective.js';
import { tournament } from './tournament.js';
import type { Candidate, Trial } from './trial.js';
import { resume } from './resume.js';

/** Below so many macros in all, starting threads costs more than it saves. */
const WORTH_THREADS = 150;

/** Finds a netlist for each request. Equal requests are worked on once, and share their result. */
export async function implement(
  requests: readonly Request[],
  technology: Technology,
  { jobs, onProgress, signal, refuse }: CheckedSearchOptions,
  onFound?: (request: Request, implementation: Implementation, trials: readonly TrialRecord[]) => void,
): Promise<Implementation[]> {
  if (requests.length === 0) return [];
  const keys = requests.map((request) => JSON.stringify(request));
  const distinct = [...new Map(keys.map((key, at) => [key, requests[at]]))];
  const size = distinct.reduce((total, [, { sum }]) => total + sizeOf(sum), 0);
  // Each thread compiles the optimiser anew, which one sum repays only if it has several finalists, or relatives.
  const isSerial = distinct.length === 1 && requests[0].choices.effort !== 'high' && !requests[0].role;
  const threads = size < WORTH_THREADS || isSerial ? 1 : jobs;
  const pool = new WorkerPool(technology, threads, signal);
  const results = new Map<string, Implementation>();
  const pending = distinct.values();
  // A few searches at a time keep every thread busy, without holding all their candidates at once.
  const lane = async (): Promise<void> => {
    for (const [key, request] of pending) {
      const trials: TrialRecord[] = [];
      const candidates: Candidate[] = [];
      const run = async (trial: Trial, round: string): Promise<Candidate> => {
        const place = trials.length++;
        const candidate = (candidates[place] = await pool.run('trial', trial));
        const { blueprint, notes, delay, area, energy, areaWeight, statistics } = candidate;
        trials[place] = { round, architecture: blueprint, notes, delay, area, energy, areaWeight, statistics };
        return candidate;
      };
      const resumed = resume(request, technology, trials);
      if (resumed && refuse?.(request, resumed) === undefined) results.set(key, resumed);
      else {
        const winner = await tournament({ ...request, start: undefined }, technology, run);
        const others = candidates.filter((candidate) => candidate !== winner);
        results.set(key, bestAccepted(winner, others, request, technology, refuse));
      }
      onFound?.(request, results.get(key)!, trials);
      onProgress?.(results.size, distinct.length);
    }
  };
  try {
    onProgress?.(0, distinct.length);
    await Promise.all(Array.from({ length: 2 * jobs }, lane));
  } finally {
    pool.close();
  }
  return keys.map((key) => results.get(key)!);
}

function bestAccepted(
  winner: Candidate,
  others: readonly Candidate[],
  request: Request,
  technology: Technology,
  refuse: CheckedSearchOptions['refuse'],
): Implementation {
  const best = implementationOf(winner, technology);
  const problem = refuse?.(request, best);
  if (problem === undefined) return best;
  const objective = objectiveOf(request.choices);
  for (const other of others.toSorted((a, b) => finalMerit(a, objective) - finalMerit(b, objective))) {
    const next = implementationOf(other, technology);
    if (refuse!(request, next) === undefined) return { ...next, refusal: { problem, isReplaced: true } };
  }
  return { ...best, refusal: { problem, isReplaced: false } };
}

function implementationOf({ blueprint, notes, circuit, snapshot }: Candidate, technology: Technology): Implementation {
  const { partialProducts, tree, adder, approximate } = blueprint;
  const netlist = netlistOf(snapshot, circuit, targetOf(technology).library);
  const connected = new Set(netlist.instances.flatMap((instance) => instance.outputs));
  const ties = snapshot.literals
    .map((literal, net): [Net, Literal] => [net, literal])
    .filter(([net, literal]) => literal !== NO_LITERAL && (net < netlist.inputCount || connected.has(net)));
  const architecture = { partialProducts, tree, adder, ...(approximate && { approximate }) };
  return { architecture, notes: [...notes, ...adderNotes(adder, circuit)], circuit: ordered(circuit), netlist, ties };
}

function ordered(circuit: Circuit): Circuit {
  return { ...circuit, macros: topologicalOrder(circuit).map((index) => circuit.macros[index]) };
}
