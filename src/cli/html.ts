// `--html` for the commands that give a report. The plotting library is loaded only when a page is asked for.
import type { Option } from 'commander';
import type { Reported } from '../html/report-page.js';
import type { Output } from '../support/outputs.js';
import { flag } from './flags.js';

export function htmlFlag(): Option {
  return flag('--html <page.html>', 'write a self-contained page with figures and pictures (default: none)');
}

export async function pageOutput(path: string | undefined, title: string, result: Reported): Promise<Output[]> {
  if (path === undefined) return [];
  const { reportPage } = await import('../html/report-page.js');
  return [{ path, content: reportPage(title, result) }];
}
