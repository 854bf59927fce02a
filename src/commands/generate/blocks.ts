// Builds and checks stand-alone blocks, several at a time. Each is the same whatever others are built with it.
import type { Technology } from '../../formats/liberty/library.js';
import { objectiveOf } from '../../mapping/objective.js';
import type { Implementation, Request, SearchOptions } from '../../mapping/search/implementation.js';
import { assess, judgeTiming, type Assessment, type AssessOptions } from '../../pass/assess.js';
import { buildSums } from '../../pass/build.js';
import { closeTiming } from '../../pass/close.js';
import { pipelineFigures } from '../../pass/retime/figures.js';
import { buildPipeline, chooseCuts, type Pipelined, unrolled } from '../../retiming/pipeline.js';
import { type Boundary, withWorkload, type Workload } from '../../timing/boundary.js';
import { portBoundary, timeNetlist } from '../../timing/block.js';
import { controlPorts, type Pipeline } from './pipeline-options.js';
import { checkFlipFlops, pipelineLayoutOf, provePipeline } from './pipeline.js';

export interface BlockRequest {
  /** For a pipeline, `maxDelay` limits the clock period. */
  readonly request: Request;
  readonly implementation: Implementation;
  readonly pipelined?: Pipelined;
}

export interface BlockOptions extends SearchOptions, AssessOptions {
  readonly workload?: Workload;
}

export type GeneratedBlock = BlockRequest & Pick<Assessment, 'figures' | 'warnings'>;

/** What is asked of the logic beyond the time that a pipeline missed its period by. */
const MARGIN = 0.97;
const FASTEST = { goal: 'delay', maxDelay: undefined } as const;

export class BlockBuilder {
  /** `controls` says how the `controlPorts` arrive. By default they are plain ports. */
  constructor(
    private readonly technology: Technology,
    private readonly pipeline: Pipeline | undefined,
    private readonly options: BlockOptions,
    private readonly controls: Boundary['inputs'] = portBoundary(technology, controlPorts(pipeline).length, 0).inputs,
  ) {
    if (pipeline) checkFlipFlops(technology, pipeline);
  }

  async draft(given: readonly Request[]): Promise<BlockRequest[]> {
    const { technology, pipeline } = this;
    const used = (request: Request): Request => ({
      ...request,
      boundary: withWorkload(request.boundary, this.options.workload),
    });
    const requests = given.map(used);
    const logic = requests.map((request) => (pipeline ? used(this.logicFor(request, pipeline)) : request));
    const implementations = await buildSums(logic, technology, this.options);
    const drafts: BlockRequest[] = [];
    for (const [index, request] of requests.entries()) {
      const implementation = implementations[index];
      drafts.push(
        pipeline ? await this.close(request, pipeline, logic[index], implementation) : { request, implementation },
      );
    }
    return drafts;
  }

  /** Proves and measures a draft. */
  check(draft: BlockRequest): GeneratedBlock {
    const { technology, pipeline, options } = this;
    const { request, implementation, pipelined } = draft;
    if (!pipeline || !pipelined) return { ...draft, ...assess(request, implementation, technology, options) };

    const source = { ...pipelineLayoutOf(request.sum, pipeline), logic: implementation.netlist };
    provePipeline(source, pipelined, technology.library);
    const unlimited = { ...request, choices: { ...request.choices, maxDelay: undefined } };
    const logic = assess(unlimited, implementation, technology, options).figures;
    const { slack, warnings } = judgeTiming(pipelined.timing, request.choices.maxDelay, options);
    return {
      ...draft,
      figures: { ...logic, ...pipelineFigures(source, pipelined, technology), slackNs: slack },
      warnings,
    };
  }

  /** A pipeline that misses its period is made again, of faster logic and at last of the fastest. */
  private close(request: Request, pipeline: Pipeline, logic: Request, first: Implementation): Promise<BlockRequest> {
    const { technology } = this;
    const { sum, boundary, choices } = request;
    const inputs = [...boundary.inputs, ...this.controls];
    const wanted = { boundary: { ...boundary, inputs }, objective: objectiveOf(choices), effort: choices.effort };
    const cut = async (implementation: Implementation) => {
      const source = { ...pipelineLayoutOf(sum, pipeline), logic: implementation.netlist };
      return {
        request,
        implementation,
        pipelined: buildPipeline(source, chooseCuts(source, wanted, technology), wanted, technology),
      };
    };
    return closeTiming<Required<BlockRequest>>({
      next: (tried, best) => {
        if (!best) return cut(first);
        const late = best.pipelined.timing.delay - (choices.maxDelay ?? Infinity);
        if (late <= 0 || choices.goal === 'delay' || logic.choices.maxDelay === undefined || tried.length > 2)
          return undefined;
        const { delay } = timeNetlist(best.implementation.netlist, technology, logic.boundary);
        const faster = tried.length === 1 ? { maxDelay: MARGIN * (delay - late * (pipeline.latency + 1)) } : FASTEST;
        const start = tried.length === 1 ? best.implementation : undefined;
        return buildSums(
          [{ ...logic, start, choices: { ...logic.choices, ...faster } }],
          technology,
          this.options,
        ).then(([built]) => cut(built));
      },
      merit: ({ pipelined }) => pipelined.timing.delay,
    });
  }

  private logicFor(request: Request, pipeline: Pipeline): Request {
    const { sum, choices } = request;
    const { boundary, limit } = unrolled(
      pipelineLayoutOf(sum, pipeline),
      request.boundary,
      { sum, ...choices },
      this.technology,
    );
    const isOutOfReach = choices.maxDelay !== undefined && limit === undefined;
    return { ...request, boundary, choices: { ...choices, ...(isOutOfReach ? FASTEST : { maxDelay: limit }) } };
  }
}
