// Builds and checks stand-alone blocks, several at a time. Each is the same whatever others are built with it.
import type { Choices } from '../../arithmetic/sum/choices.js';
import type { Technology } from '../../formats/liberty/library.js';
import { objectiveOf } from '../../mapping/objective.js';
import type { Implementation, Request, SearchOptions } from '../../mapping/search/implementation.js';
import { assess, judgeTiming, type Assessment, type AssessOptions } from '../../pass/assess.js';
import { buildSums } from '../../pass/build.js';
import { type Candidate, close } from '../../pass/closure/loop.js';
import { CLOSURE } from '../../pass/closure/parameters.js';
import { rebuildActions } from '../../pass/closure/rebuild-actions.js';
import { pipelineFigures } from '../../pass/retime/figures.js';
import { buildPipeline, chooseCuts, type Pipelined, unrolled } from '../../retiming/pipeline.js';
import { type Boundary, withWorkload, type Workload } from '../../timing/boundary.js';
import { logOf } from '../../support/log.js';
import { areaOf, portBoundary, timeNetlist } from '../../timing/block.js';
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

type CutBlock = Required<BlockRequest> & Candidate;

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
    const underWorkload = (request: Request): Request => ({
      ...request,
      boundary: withWorkload(request.boundary, this.options.workload),
    });
    const requests = given.map(underWorkload);
    const logic = requests.map((request) => (pipeline ? underWorkload(this.logicFor(request, pipeline)) : request));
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
    const logic = assess(unlimited, implementation, technology, { ...options, ignoresLimits: true }).figures;
    const { slack, warnings } = judgeTiming(pipelined.timing, request.choices.maxDelay, options);
    return {
      ...draft,
      figures: { ...logic, ...pipelineFigures(source, pipelined, technology), slackNs: slack },
      warnings,
    };
  }

  /** A pipeline that misses its period is made again, of faster logic and at last of the fastest. */
  private async close(
    request: Request,
    pipeline: Pipeline,
    logic: Request,
    first: Implementation,
  ): Promise<BlockRequest> {
    const { technology, options } = this;
    const { sum, boundary, choices } = request;
    const { maxDelay = Infinity, effort } = choices;
    const inputs = [...boundary.inputs, ...this.controls];
    const wanted = { boundary: { ...boundary, inputs }, objective: objectiveOf(choices), effort };
    const cut = (implementation: Implementation): CutBlock => {
      const source = { ...pipelineLayoutOf(sum, pipeline), logic: implementation.netlist };
      const pipelined = buildPipeline(source, chooseCuts(source, wanted, technology), wanted, technology);
      const [{ delay: period, violations }, area] = [pipelined.timing, areaOf(pipelined.netlist, technology)];
      const measured = { period, lateness: period / maxDelay - 1, area, cost: area, violations: violations.length };
      return { request, implementation, pipelined, measured };
    };
    const rebuilt = async (faster: Partial<Choices>, start?: Implementation): Promise<CutBlock> => {
      const [built] = await buildSums(
        [{ ...logic, start, choices: { ...logic.choices, ...faster } }],
        technology,
        options,
      );
      return cut(built);
    };
    const repair = ({ implementation, measured }: CutBlock): Promise<CutBlock> => {
      const { delay } = timeNetlist(implementation.netlist, technology, logic.boundary);
      const needed = delay - (measured.period - maxDelay) * (pipeline.latency + 1);
      return rebuilt({ maxDelay: (1 - CLOSURE.rebuilding.pipelineMargin) * needed }, implementation);
    };
    const applies = (): boolean => choices.goal !== 'delay' && logic.choices.maxDelay !== undefined;
    const actions = rebuildActions({
      repair: { applies, build: repair },
      fastest: { applies, build: () => rebuilt(FASTEST) },
    });
    return close(cut(first), { weights: wanted.objective }, actions, logOf(options));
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
