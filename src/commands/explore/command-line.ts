// Options back into the flags that give them.
import type { Shape } from '../generate/shape.js';

type FlagValue = string | number | boolean | readonly string[] | undefined;

/** Options that are true unless a `--no-` flag is given. */
const SWITCHED_OFF = new Set(['fuse', 'presetDontUse']);

/** `wireCap: 2` gives `--wire-cap 2`, a list repeats its flag, and `true` is the flag alone. */
export function flagsOf<Options>(options: Options, names: readonly (keyof Options & string)[]): string[] {
  return names.flatMap((name) => {
    const flag = `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
    if (SWITCHED_OFF.has(name)) return options[name] === false ? flag.replace('--', '--no-') : [];
    const values = [options[name] as FlagValue].flat();
    return values.flatMap((value) =>
      value === undefined || value === false ? [] : value === true ? flag : [flag, `${value}`],
    );
  });
}

export function shapeFlags({ a, b, c, result, drop }: Shape): string[] {
  const all = [a, b, c ?? a].every(({ signed }) => signed);
  const signs = all ? { signed: true } : { signedA: a.signed, signedB: b.signed, signedC: c?.signed };
  const flags = { width: `${a.width}x${b.width}`, addend: c?.width, result, drop, ...signs };
  return flagsOf(flags, Object.keys(flags) as (keyof typeof flags)[]);
}

/** For a POSIX shell. */
export function shellLine(words: readonly string[]): string {
  return words.map((word) => (/^[\w./:=+@%,-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`)).join(' ');
}
