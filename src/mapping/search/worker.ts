import { workerData } from 'piscina';
import type { Technology } from '../../formats/liberty/library.js';
import { type Candidate, runTrial, type Trial } from './trial.js';

export default (trial: Trial): Candidate => runTrial(trial, workerData as Technology);
