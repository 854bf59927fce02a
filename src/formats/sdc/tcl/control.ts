// Tcl's variables, conditions, loops and procedures.

import { isTrue } from './expression.js';
import { catchJump, type Interpreter, Jump, type TclCommand } from './interpreter.js';
import { joinList, splitList, TclError } from './syntax.js';

/** Checks the number of arguments against a usage such as `set name ?value?` or `lappend name ?value ...?`. */
function withUsage(usage: string, command: TclCommand): TclCommand {
  const required = usage.replace(/ \?[^?]*\?/g, '').split(' ').length - 1;
  const most = usage.includes('...') ? Infinity : usage.split(' ').length - 1;
  return (args, lines) => {
    if (args.length >= required && args.length <= most) return command(args, lines);
    throw new TclError(`${usage.split(' ')[0]} has the wrong number of arguments.`, `Write: ${usage}`);
  };
}

/** Commands keyed by their usage. */
export function byUsage(commands: Record<string, TclCommand>): Record<string, TclCommand> {
  return Object.fromEntries(
    Object.entries(commands).map(([usage, command]) => [usage.split(' ')[0], withUsage(usage, command)]),
  );
}

export function controlCommands(tcl: Interpreter): Record<string, TclCommand> {
  const holds = (condition: string, line: number): boolean => isTrue(tcl.expression(condition, line));
  /** Says whether the loop goes on. */
  const iterate = (body: string, line: number): boolean =>
    catchJump(['break', 'continue'], () => tcl.run(body, line))?.kind !== 'break';
  const jump = (kind: Jump['kind'], value?: string): never => {
    throw new Jump(kind, value);
  };
  const foreach: TclCommand = ([variables, list, body], lines) => {
    const [names, values] = [splitList(variables), splitList(list)];
    for (let next = 0; next < values.length;) {
      for (const name of names) tcl.set(name, values[next++] ?? '');
      if (!iterate(body, lines[2])) break;
    }
  };

  return byUsage({
    'set name ?value?': ([name, value]) => (value === undefined ? tcl.get(name) : tcl.set(name, value)),
    'unset ?name ...?': (names) => names.forEach((name) => tcl.unset(name)),
    'global ?name ...?': (names) => names.forEach((name) => tcl.declareGlobal(name)),
    'incr name ?step?': ([name, step = '1'], [line]) =>
      tcl.set(name, tcl.expression(`{${tcl.find(name) ?? 0}} + {${step}}`, line)),
    'expr expression ?more ...?': (args, [line]) => tcl.expression(args.join(' '), line),
    'eval script ?more ...?': (args, [line]) => tcl.run(args.join(' '), line),
    'info question ?name?': ([question, name = '']) => {
      if (question === 'exists') return tcl.find(name) === undefined ? '0' : '1';
      if (question === 'script') return tcl.file;
      if (question === 'commands' || question === 'procs') return tcl.commands.has(name) ? name : '';
      throw new TclError(`info ${question} is not supported.`, 'Use info exists, script or commands.');
    },
    'if condition body ?more ...?': (args, lines) => {
      for (let at = 0; at < args.length; at++) {
        if (args[at] === 'else') return tcl.run(args[at + 1] ?? '', lines[at + 1]);
        if (at > 0 && args[at++] !== 'elseif') return tcl.run(args[at - 1], lines[at - 1]);
        const taken = holds(args[at] ?? '', lines[at]);
        at += args[at + 1] === 'then' ? 2 : 1;
        if (taken) return tcl.run(args[at] ?? '', lines[at]);
      }
    },
    'foreach names list body': foreach,
    'foreach_in_collection name list body': foreach,
    'while condition body': ([condition, body], lines) => {
      while (holds(condition, lines[0]) && iterate(body, lines[1]));
    },
    'for start condition step body': ([start, condition, step, body], lines) => {
      tcl.run(start, lines[0]);
      while (holds(condition, lines[1]) && iterate(body, lines[3])) tcl.run(step, lines[2]);
    },
    'proc name parameters body': ([name, parameters, body], lines) => {
      tcl.commands.set(name, procedure(tcl, name, splitList(parameters).map(splitList), body, lines[2]));
    },
    'catch script ?name?': ([script, name], [line]) => {
      const keep = (value: string): unknown => name !== undefined && tcl.set(name, value);
      try {
        keep(tcl.run(script, line));
        return '0';
      } catch (error) {
        if (!(error instanceof TclError)) throw error;
        keep(error.message);
        return '1';
      }
    },
    'error message ?more ...?': ([message]) => {
      throw new TclError(`The script stops with: ${message}`, 'See what it asks for.');
    },
    break: () => jump('break'),
    continue: () => jump('continue'),
    'return ?value ...?': (args) => jump('return', args.at(-1)),
    'exit ?status?': ([status = '0']) => {
      if (status === '0') jump('exit');
      throw new TclError(`The script exits with status ${status}.`, 'See what the lines above it ask for.');
    },
  });
}

function procedure(tcl: Interpreter, name: string, parameters: string[][], body: string, line: number): TclCommand {
  const file = tcl.file;
  return (args) => {
    tcl.charge(parameters.length);
    const variables = new Map<string, string>();
    parameters.forEach(([parameter, fallback], index) => {
      const value = parameter === 'args' ? joinList(args.slice(index)) : (args[index] ?? fallback);
      if (value === undefined) throw new TclError(`${name} lacks its argument ${parameter}.`, 'Pass it.');
      variables.set(parameter, value);
    });
    const caller = tcl.file;
    tcl.file = file;
    let result = '';
    const returned = catchJump(['return'], () => (result = tcl.inFrame(variables, () => tcl.run(body, line))));
    tcl.file = caller;
    return returned?.value ?? result;
  };
}
