import { workerData } from 'piscina';
import type { Technology } from '../liberty/library.js';
import { kitOf } from '../mapping/kit.js';
import type { RecipeBook } from '../mapping/recipes/recipe.js';
import { type Candidate, runTrial, type Trial } from './trial.js';

export interface WorkerSetup {
  readonly technology: Technology;
  readonly recipes: RecipeBook;
}

const { technology, recipes } = workerData as WorkerSetup;
kitOf(technology, recipes);

export default (trial: Trial): Candidate => runTrial(trial, technology);
