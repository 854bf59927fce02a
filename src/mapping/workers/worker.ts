import { workerData } from 'piscina';
import type { Technology } from '../../formats/liberty/library.js';
import { runTask, type Task } from './tasks.js';

export default (task: Task): unknown => runTask(task, workerData as Technology);
