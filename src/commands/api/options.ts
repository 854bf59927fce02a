import { wholeNumber } from '../../arithmetic/sum/settings.js';
import { InputError } from '../../support/errors.js';

const MAX_JOBS = 256;
const LISTS = [
  'liberty',
  'corner',
  'dontUse',
  'dontUseFile',
  'allow',
  'files',
  'fileList',
  'include',
  'define',
  'param',
  'compare',
];

export const parseJobs = wholeNumber(1, MAX_JOBS);

export interface PageOption {
  /** Also make the page that `--html` writes. */
  readonly html?: boolean;
}

export interface Page {
  /** A self-contained page, if it was asked for. */
  readonly html?: string;
}

/** Callers in JavaScript have no types. This refuses what would otherwise stall, or be misread. */
export function checked<Options extends object>(options: Options): Options {
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    if (name === 'jobs') parseJobs(String(value), name);
    if (LISTS.includes(name) && !Array.isArray(value)) {
      throw new InputError('bad-option', `the option ${name} must be a list.`, `Write ${name}: [...].`);
    }
  }
  return options;
}
