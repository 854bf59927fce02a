// What Yosys has said, and how it has ended, as warnings and errors for the user.

import { InputError } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import type { ProgramOutcome } from './process.js';
import type { Sources } from './sources/sources.js';

export const CHOOSE_YOSYS = 'Give the path of Yosys 0.23 or later with --yosys, or use --yosys embedded.';

const SHOWN_LINES = 8;
const MOST_WARNINGS = 200;
/** We check three-state nets, drivers and loops ourselves, bit by bit. Yosys also sees loops between whole words. */
const DROPPED_WARNING =
  /limited support for tri-state|multiple conflicting drivers|found logic loop|\$scatter\S+ (\S+ )?is used but has no/;
/** The last is how Yosys reports an ABC that got SIGKILL. */
const NO_MEMORY = /bad_alloc|out of memory|cannot allocate memory|^ERROR: ABC.*(?:return code|signal) (?:137|9)\b/im;
const MORE_MEMORY = 'Give it more memory, or synthesise the design in parts.';

/** slang's warnings and its first error, in Yosys's own form. */
export function fromSlangLog(text: string): string {
  const found = [...text.matchAll(/^(?:(.+:\d+):\d+: )?(error|warning): (.*?)(?: \[-W[\w-]+\])?$/gim)];
  const isError = ([, , kind]: string[]): boolean => kind.toLowerCase() === 'error';
  return (found.some(isError) ? [found.find(isError)!] : found)
    .map((match) => `${match[1] ? `${match[1]}: ` : ''}${isError(match) ? 'ERROR' : 'Warning'}: ${match[3]}\n`)
    .join('');
}

export function warningsIn(log: string): string[] {
  // A warning may go on in indented lines.
  const joined = log.replace(/(?<=Warning: .*:)(?:\n {4}.*)+/g, (rest) => rest.split(/\n +/, 4).join(' '));
  const lines = joined.split('\n').filter((line) => /\bWarning: /.test(line) && !DROPPED_WARNING.test(line));
  const warnings = withBitsTogether([...new Set(lines)]).map((line) => `Yosys: ${line.replace('Warning: ', '')}`);
  const more = warnings.length - MOST_WARNINGS;
  return more > 0 ? [...warnings.slice(0, MOST_WARNINGS), `Yosys gave ${more} more warnings.`] : warnings;
}

/** Yosys warns of each bit of a word, which would crowd out its other warnings. */
function withBitsTogether(lines: readonly string[]): string[] {
  const byWord = new Map<string, { first: string; count: number }>();
  for (const line of lines) {
    const word = line.replace(/ \[\d+\]/g, '');
    byWord.set(word, { first: byWord.get(word)?.first ?? line, count: (byWord.get(word)?.count ?? 0) + 1 });
  }
  return Array.from(byWord.values(), ({ first, count }) =>
    count > 1 ? `${first} The same holds for ${count - 1} more of its bits.` : first,
  );
}

/** For a run that has not ended with exit code 0. */
export function failureOf(yosys: string, outcome: ProgramOutcome, log: string, sources?: Sources): InputError {
  const { startError, signal, exitCode } = outcome;
  const place = { file: yosys };
  if (startError) {
    const cause = startError === 'ENOENT' ? 'there is no such program' : `it cannot be started (${startError})`;
    return new InputError('no-yosys', `cannot run Yosys: ${cause}.`, CHOOSE_YOSYS, place);
  }
  const [, file, line, problem] = /^(?:(.+?):(\d+)[\d.-]*: )?ERROR: (.*)$/m.exec(log) ?? [];
  const before = log.split(/^.*ERROR: /m)[0].split('\n');
  const context = before
    .filter(Boolean)
    .slice(-SHOWN_LINES)
    .map((text) => `\n    ${text}`)
    .join('');
  if (line === undefined && NO_MEMORY.test(log))
    return new InputError('yosys-failed', `Yosys, or its ABC, ran out of memory.${context}`, MORE_MEMORY, place);
  if (problem === undefined) {
    const [cause, remedy] = signal ? explainSignal(signal) : [`failed with exit code ${exitCode}`, CHOOSE_YOSYS];
    return new InputError('yosys-failed', `Yosys ${cause}.${context}`, remedy, place);
  }
  const [, unknown] = /(?:^Module |module |^)[`']\\?([^'`]+)['`]/.exec(problem) ?? [];
  const names = sources?.modules.map(({ name }) => name) ?? [];
  const hint = unknown && !names.includes(unknown) ? didYouMean(unknown, names) : '';
  const remedy = sources
    ? `${hint}Check that all the files are given, and --top, -I, -D and --param.`
    : 'Another Yosys may get through: name it with --yosys.';
  return new InputError('yosys-error', `Yosys: ${problem}${context}`, remedy, {
    file,
    line: Number(line) || undefined,
  });
}

function explainSignal(signal: string): [cause: string, remedy: string] {
  const ended = `was ended by ${signal}`;
  if (signal === 'SIGKILL') return [`${ended}, which the system sends when memory runs out`, MORE_MEMORY];
  if (signal === 'SIGXCPU') return [`${ended}, at the limit on processor time`, 'Raise the limit (ulimit -t).'];
  if (signal === 'SIGXFSZ')
    return [`${ended}, at the limit on the size of its temporary files`, 'Raise the limit (ulimit -f).'];
  if (/^SIG(SEGV|BUS|ABRT|ILL|FPE)$/.test(signal))
    return [`crashed with ${signal}`, 'If memory or the stack (ulimit -s) is not short, try another --yosys.'];
  return [`${ended} from outside`, 'Run the command again.'];
}
