// What the programs that a piece of work starts cost to run.
import { existsSync, readdirSync, readFileSync } from 'node:fs';

const SAMPLE_MS = 50;
const TICKS_PER_SECOND = 100;
const hasProc = existsSync('/proc/self/stat');

/** `cpuSeconds` and `mebibytes`, the peak of the largest process, come from /proc, and are NaN without it. */
export interface Cost {
  readonly seconds: number;
  readonly cpuSeconds: number;
  readonly mebibytes: number;
}

export async function measureCost(work: () => Promise<unknown>): Promise<Cost> {
  const [started, cpuBefore] = [performance.now(), childCpuSeconds()];
  let kibibytes = hasProc ? 0 : NaN;
  const sampler = setInterval(() => (kibibytes = Math.max(kibibytes, peakOfChildren())), SAMPLE_MS);
  try {
    await work();
  } finally {
    clearInterval(sampler);
  }
  const seconds = (performance.now() - started) / 1000;
  return { seconds, cpuSeconds: childCpuSeconds() - cpuBefore, mebibytes: kibibytes / 1024 };
}

function childCpuSeconds(): number {
  if (!hasProc) return NaN;
  const [userTicks, systemTicks] = readFileSync('/proc/self/stat', 'utf8').split(') ')[1].split(' ').slice(13);
  return (Number(userTicks) + Number(systemTicks)) / TICKS_PER_SECOND;
}

function peakOfChildren(): number {
  const processes = (hasProc ? readdirSync('/proc') : []).filter((name) => /^\d+$/.test(name)).flatMap(readStatus);
  const peakBelow = (id: number): number =>
    Math.max(0, ...processes.filter(({ parent }) => parent === id).flatMap(({ pid, peak }) => [peak, peakBelow(pid)]));
  return peakBelow(process.pid);
}

function readStatus(pid: string): { pid: number; parent: number; peak: number }[] {
  try {
    const status = readFileSync(`/proc/${pid}/status`, 'utf8');
    const field = (name: string): number => Number(new RegExp(`^${name}:\\s*(\\d+)`, 'm').exec(status)?.[1] ?? 0);
    return [{ pid: Number(pid), parent: field('PPid'), peak: field('VmHWM') }];
  } catch {
    // The process has just ended.
    return [];
  }
}
