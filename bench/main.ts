// The benchmarks: npm run bench -- [benchmark] [flags]. Each prints Markdown tables.
import { Command } from 'commander';
import { addBlocksBenchmark } from './blocks.js';
import { addDesignsBenchmark } from './designs.js';
import { addLargeBenchmark } from './large.js';
import { addNarrowBenchmark } from './narrow.js';
import { addRoutedBenchmark } from './openroad/routed.js';
import { addWiresBenchmark } from './openroad/wires.js';
import { addPapersBenchmark } from './papers/papers.js';
import { addPartsBenchmark } from './parts.js';
import { addPipelinesBenchmark } from './pipelines.js';
import { addPowerBenchmark } from './power.js';
import { addQflowBenchmark } from './qflow.js';
import { addRefusalsBenchmark } from './refusals.js';
import { addSizeBenchmark } from './size.js';
import { addSurroundingsBenchmark } from './surroundings.js';

const BENCHMARKS = [
  addBlocksBenchmark,
  addDesignsBenchmark,
  addPipelinesBenchmark,
  addRoutedBenchmark,
  addWiresBenchmark,
  addPowerBenchmark,
  addQflowBenchmark,
  addSurroundingsBenchmark,
  addNarrowBenchmark,
  addSizeBenchmark,
  addLargeBenchmark,
  addRefusalsBenchmark,
  addPartsBenchmark,
  addPapersBenchmark,
];

const program = new Command('npm run bench --').description('Measures mulsmith on your library, by OpenSTA.');
for (const add of BENCHMARKS) add(program);
await program.parseAsync().catch((error: Error & { stderr?: string; remedy?: string }) => {
  console.error(`error: ${error.stderr || error.message}`);
  process.exitCode = 2;
});
