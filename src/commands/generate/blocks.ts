// Builds and checks stand-alone blocks, several at a time. Each is the same whatever others are built with it.
import { timeNetlist } from '../../timing/timer.js';
import type { Technology } from '../../formats/liberty/library.js';
import { assess, judgeTiming, type Assessment, type AssessOptions } from '../../pass/assess.js';
import { rounded, type Figures } from '../../pass/report/report.js';
import type { Implementation, Request, SearchOptions } from '../../mapping/search/implementation.js';
import { buildSums } from '../../pass/build.js';
import { chooseCut } from '../../retiming/choose-cut.js';
import type { Pipeline } from '../../retiming/pipeline-options.js';
import { Pipeliner, type Pipelined } from '../../retiming/pipeliner.js';
import { RegisterOptions, delayOf } from '../../retiming/register-options.js';
import { firstCycle, lastCycle } from '../../retiming/schedule.js';
import { proveLatency } from '../../retiming/latency-proof.js';

export interface BlockRequest {
  /** For a pipeline, `maxDelay` limits the clock period. */
  readonly request: Request;
  readonly implementation: Implementation;
  readonly pipelined?: Pipelined;
}

export type GeneratedBlock = BlockRequest & Pick<Assessment, 'figures' | 'warnings'>;

const BUDGETS = 3;
/** What is asked of the logic beyond the time that a pipeline missed its period by. */
const MARGIN = 0.98;

export class BlockBuilder {
  private readonly registerOptions?: RegisterOptions;

  constructor(
    private readonly technology: Technology,
    pipeline: Pipeline | undefined,
    private readonly options: SearchOptions & AssessOptions,
  ) {
    this.registerOptions = pipeline && new RegisterOptions(technology, pipeline);
  }

  async draft(requests: readonly Request[]): Promise<BlockRequest[]> {
    if (this.registerOptions) return this.draftPipelines(requests, this.registerOptions);
    const implementations = await buildSums([...requests], this.technology, this.options);
    return requests.map((request, index) => ({ request, implementation: implementations[index] }));
  }

  /** Proves and measures a draft. The logic that is proved is read back from the pipeline's final cells. */
  check(draft: BlockRequest): GeneratedBlock {
    const { technology, registerOptions, options } = this;
    const { request, implementation, pipelined } = draft;
    if (!registerOptions || !pipelined) return { ...draft, ...assess(request, implementation, technology, options) };

    const netlist = proveLatency(pipelined.netlist, registerOptions.pipeline, technology.library);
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
        latency: registerOptions.pipeline.latency,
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
  private async draftPipelines(
    requests: readonly Request[],
    registerOptions: RegisterOptions,
  ): Promise<BlockRequest[]> {
    const { technology } = this;
    const { pipeline } = registerOptions;
    const cycles = lastCycle(pipeline) - firstCycle(pipeline) + 1;
    const overhead =
      delayOf(registerOptions.choose(technology.load, false).fast) * ((pipeline.latency + cycles - 1) / 2);
    const drafts: Required<BlockRequest>[] = [];
    let open = requests.map((request, index) => {
      const { goal, maxDelay } = request.choices;
      const budget = maxDelay === undefined || goal === 'delay' ? undefined : maxDelay * cycles - overhead;
      return { index, logic: withLimit(request, budget) };
    });
    for (let attempt = 1; open.length > 0; attempt++) {
      const implementations = await buildSums(
        open.map(({ logic }) => logic),
        technology,
        this.options,
      );
      open = open.flatMap(({ index, logic }, at) => {
        const [request, implementation] = [requests[index], implementations[at]];
        const pipelined = chooseCut(
          new Pipeliner(implementation.netlist, request.boundary, registerOptions),
          request.choices,
        );
        const { period } = pipelined.timed;
        if (period < (drafts[index]?.pipelined.timed.period ?? Infinity))
          drafts[index] = { request, implementation, pipelined };
        const [missed, budget] = [period - (request.choices.maxDelay ?? Infinity), logic.choices.maxDelay];
        if (missed <= 0 || budget === undefined) return [];
        const { delay } = timeNetlist(implementation.netlist, technology, request.boundary);
        const isInfeasible = delay > budget || attempt === BUDGETS;
        const tightened = MARGIN * (delay - missed * cycles);
        return { index, logic: isInfeasible ? withLimit(request, undefined, 'delay') : withLimit(request, tightened) };
      });
    }
    return drafts;
  }
}

function withLimit(request: Request, maxDelay: number | undefined, goal = request.choices.goal): Request {
  return { ...request, choices: { ...request.choices, goal, maxDelay } };
}
