// Builds and checks stand-alone blocks, several at a time. Each is the same whatever others are built with it.
import { timeNetlist } from '../gates/timer.js';
import type { Technology } from '../liberty/library.js';
import { assess, judgeTiming, type Assessment, type AssessOptions } from '../pass/assess.js';
import { rounded, type Figures } from '../report/report.js';
import type { Implementation, Request, SearchOptions } from '../search/implementation.js';
import { implement } from '../search/search.js';
import { chooseCut } from './choose-cut.js';
import type { Pipeline } from './pipeline-options.js';
import { Pipeliner, type Pipelined } from './pipeliner.js';
import { RegisterKit, delayOf } from './register-kit.js';
import { firstCycle, lastCycle } from './schedule.js';
import { stripRegisters } from './strip.js';

export interface Draft {
  /** For a pipeline, `maxDelay` limits the clock period. */
  readonly request: Request;
  readonly implementation: Implementation;
  readonly pipelined?: Pipelined;
}

export type Block = Draft & Pick<Assessment, 'figures' | 'warnings'>;

const BUDGETS = 3;
/** What is asked of the logic beyond the time that a pipeline missed its period by. */
const MARGIN = 0.98;

export class BlockBuilder {
  private readonly kit?: RegisterKit;

  constructor(
    private readonly technology: Technology,
    pipeline: Pipeline | undefined,
    private readonly options: SearchOptions & AssessOptions,
  ) {
    this.kit = pipeline && new RegisterKit(technology, pipeline);
  }

  async draft(requests: readonly Request[]): Promise<Draft[]> {
    if (this.kit) return this.draftPipelines(requests, this.kit);
    const implementations = await implement([...requests], this.technology, this.options);
    return requests.map((request, index) => ({ request, implementation: implementations[index] }));
  }

  /** Proves and measures a draft. The logic that is proved is read back from the pipeline's final cells. */
  check(draft: Draft): Block {
    const { technology, kit, options } = this;
    const { request, implementation, pipelined } = draft;
    if (!kit || !pipelined) return { ...draft, ...assess(request, implementation, technology, options) };

    const netlist = stripRegisters(pipelined.netlist, kit.pipeline, technology.library);
    const logic = assess(withLimit(request, undefined), { ...implementation, netlist }, technology, options).figures;
    const { period, timing } = pipelined.timed;
    const { slack, warnings } = judgeTiming(timing, request.choices.maxDelay, options);
    const figures: Figures = {
      ...logic,
      delayNs: rounded(period),
      slackNs: slack,
      area: rounded(pipelined.area),
      cellCount: pipelined.netlist.instances.length,
      pipeline: {
        latency: kit.pipeline.latency,
        registers: pipelined.registers,
        registerArea: rounded(pipelined.area - logic.area),
        logicDelayNs: logic.delayNs,
      },
    };
    return { ...draft, figures, warnings };
  }

  /**
   * Under a limit on the period, the logic gets a budget of its own, which is tightened until the period is met. The
   * last resort is the fastest logic.
   */
  private async draftPipelines(requests: readonly Request[], kit: RegisterKit): Promise<Draft[]> {
    const { technology } = this;
    const { pipeline } = kit;
    const cycles = lastCycle(pipeline) - firstCycle(pipeline) + 1;
    const overhead = delayOf(kit.choose(technology.load, false).fast) * ((pipeline.latency + cycles - 1) / 2);
    const drafts: Required<Draft>[] = [];
    let open = requests.map((request, index) => {
      const { goal, maxDelay } = request.choices;
      const budget = maxDelay === undefined || goal === 'delay' ? undefined : maxDelay * cycles - overhead;
      return { index, logic: withLimit(request, budget) };
    });
    for (let attempt = 1; open.length > 0; attempt++) {
      const implementations = await implement(
        open.map(({ logic }) => logic),
        technology,
        this.options,
      );
      open = open.flatMap(({ index, logic }, at) => {
        const [request, implementation] = [requests[index], implementations[at]];
        const pipelined = chooseCut(new Pipeliner(implementation.netlist, request.boundary, kit), request.choices);
        const { period } = pipelined.timed;
        if (period < (drafts[index]?.pipelined.timed.period ?? Infinity))
          drafts[index] = { request, implementation, pipelined };
        const [missed, budget] = [period - (request.choices.maxDelay ?? Infinity), logic.choices.maxDelay];
        if (missed <= 0 || budget === undefined) return [];
        const { delay } = timeNetlist(implementation.netlist, technology, request.boundary);
        const isHopeless = delay > budget || attempt === BUDGETS;
        const tightened = MARGIN * (delay - missed * cycles);
        return { index, logic: isHopeless ? withLimit(request, undefined, 'delay') : withLimit(request, tightened) };
      });
    }
    return drafts;
  }
}

function withLimit(request: Request, maxDelay: number | undefined, goal = request.choices.goal): Request {
  return { ...request, choices: { ...request.choices, goal, maxDelay } };
}
