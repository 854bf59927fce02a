import type { Reported } from '../html/report-page.js';
import type { Page, PageOption } from './options.js';

/** The plotting library is loaded only when a page is asked for. */
export async function pageOf({ html }: PageOption, title: string, result: Reported): Promise<Page> {
  return html ? { html: (await import('../html/report-page.js')).reportPage(title, result) } : {};
}
