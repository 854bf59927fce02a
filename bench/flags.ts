import type { Command, Option } from 'commander';
import type { Effort } from '#mulsmith/arithmetic/sum/choices.js';
import { type Parser, SETTING_PARSERS } from '#mulsmith/arithmetic/sum/settings.js';
import { addConditionFlags, flag } from '#mulsmith/cli/flags.js';
import type { Conditions } from '#mulsmith/formats/liberty/technology.js';
import { packagePath } from '#mulsmith/support/package-root.js';

export const MULSMITH = packagePath('dist', 'cli', 'main.js');

export type CommonFlags = Conditions & { readonly effort: Effort };

/** A benchmark that takes a library, its conditions and an effort. */
export function benchmark(program: Command, name: string, about: string, effort: Effort = 'normal'): Command {
  const command = program.command(name, { isDefault: program.commands.length === 0 }).description(about);
  return addConditionFlags(command).addOption(
    flag('--effort <level>', "mulsmith's", SETTING_PARSERS.effort).default(effort),
  );
}

/** A flag whose values stand between commas. */
export function listFlag<T>(usage: string, help: string, parse: Parser<T>, fallback: string): Option {
  const parseAll: Parser<T[]> = (text, what) => text.split(',').map((item) => parse(item, what));
  return flag(usage, help, parseAll).default(parseAll(fallback, usage), fallback);
}

/** Options back as words of a command line. The only switches among them are on unless `--no-` is given. */
export function wordsOf(options: object): string[] {
  return Object.entries(options).flatMap(([key, value]) => {
    const name = key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    if (typeof value === 'boolean') return value ? [] : [`--no-${name}`];
    return [value ?? []].flat().map((one) => `--${name}=${one}`);
  });
}
