// The design objects that a script holds, and the commands that find them.

import { addTo } from '../../support/groups.js';
import type { Clock, NamePattern, PathEnds, PinRole } from './constraints.js';
import { Options, Unsupported } from './options.js';
import { chargedMatch } from './tcl/data.js';
import type { Interpreter, TclCommand } from './tcl/interpreter.js';
import { joinList, splitList } from './tcl/syntax.js';

export interface SdcPortBit {
  readonly name: string;
  readonly direction: 'input' | 'output' | 'inout';
}

/**
 * Cells, pins and nets stay patterns, which the timer matches against the design as it then is. An `unknown` object stands
 * for whatever a query that is not modelled would have found or removed.
 */
export interface DesignObject {
  readonly kind: 'port' | 'clock' | 'cell' | 'pin' | 'net' | 'design' | 'unknown';
  readonly name: string;
  readonly pattern?: NamePattern;
}

const QUERY = '-quiet -hierarchical -hsc= -filter=';
const UNSUPPORTED_QUERY = '-regexp -nocase -of_objects=';
/** The options of `all_registers`. */
const PIN_ROLES = new Map<string, PinRole>([
  ['-clock_pins', 'clock'],
  ['-data_pins', 'data'],
  ['-async_pins', 'async'],
  ['-output_pins', 'output'],
]);

export class Objects {
  /** The patterns for cells, pins and nets that were asked for. */
  readonly named = new Set<string>();
  /** A script sees each object as a word with no special characters. */
  private readonly byHandle = new Map<string, DesignObject>();
  private readonly handles = new Map<string, string>();
  /** Equal patterns are one object. */
  private readonly patterns = new Map<string, NamePattern>();
  /** A port's bits, under their own names and that of their bus. */
  private readonly portsByName = new Map<string, SdcPortBit[]>();

  constructor(
    private readonly tcl: Interpreter,
    private readonly ports: readonly SdcPortBit[],
    private readonly clocks: ReadonlyMap<string, Clock>,
    private readonly noteUnmatched: (pattern: string) => void,
  ) {
    for (const port of ports) {
      for (const name of new Set([port.name, port.name.replace(/\[-?\d+\]$/, '')])) {
        addTo(this.portsByName, name, port);
      }
    }
  }

  /** The objects of a list. A bare name is looked up among these kinds, in turn. */
  resolve(list: string, ...kinds: ('port' | 'clock' | 'cell' | 'pin')[]): DesignObject[] {
    return this.words(list).flatMap((word) => {
      const object = this.byHandle.get(word);
      if (object) return [object];
      for (const kind of kinds) {
        const pins = word.includes('/') ? [this.inside('pin', word)] : [];
        if (kind === 'cell') return [this.inside('cell', word), ...pins];
        if (kind === 'pin' && pins.length > 0) return pins;
        if (kind === 'pin') continue;
        const names = kind === 'port' ? this.findPorts(word) : this.findClocks(word);
        if (names.length > 0) return names.map((name) => ({ kind, name }));
      }
      this.noteUnmatched(word);
      return [];
    });
  }

  /** The names of a list of ports or clocks. Objects of another kind make the command unsupported. */
  namesOf(list: string, kind: 'port' | 'clock', command: string): string[] {
    const objects = this.resolve(list, kind);
    if (objects.some((object) => object.kind !== kind)) throw new Unsupported(`${command} on other than ${kind}s`);
    return objects.map(({ name }) => name);
  }

  /** Undefined if it is not known what the list holds. */
  pathEnds(list: string, isThrough = false): PathEnds | undefined {
    const objects = isThrough ? this.resolve(list, 'port', 'cell') : this.resolve(list, 'clock', 'port', 'cell');
    const named = (kind: DesignObject['kind']) => objects.filter((each) => each.kind === kind).map(({ name }) => name);
    if (named('unknown').length > 0) return undefined;
    // A bare name may be a net's too.
    const nets = isThrough
      ? this.words(list).filter((word) => !this.byHandle.has(word) && this.findPorts(word).length === 0)
      : [];
    const inside = [...objects, ...nets.map((name) => this.inside('net', name))].flatMap(
      ({ pattern }) => pattern ?? [],
    );
    return { ports: new Set(named('port')), clocks: new Set(named('clock')), inside };
  }

  /** What a query gives that is not modelled. */
  unknown(): string {
    return this.list([{ kind: 'unknown', name: '' }]);
  }

  /** An inout counts as both. */
  portsUsableAs(wanted: 'input' | 'output'): string[] {
    return this.ports.filter(({ direction }) => direction === wanted || direction === 'inout').map(({ name }) => name);
  }

  directionOf(port: string): SdcPortBit['direction'] {
    return this.portsByName.get(port)![0].direction;
  }

  commands(): Record<string, TclCommand> {
    const query =
      (command: string, kind: DesignObject['kind']): TclCommand =>
      (args) => {
        const options = new Options(command, args, QUERY, UNSUPPORTED_QUERY);
        const { patterns, direction, ...search } = patternsOf(options);
        if (kind === 'port' || kind === 'clock') {
          const found = this.resolve(patterns, kind).flatMap((object) => this.asKind(object, kind));
          const hasDirection = ({ kind, name }: DesignObject) =>
            kind !== 'port' || this.directionOf(name) === direction;
          return this.list(direction ? found.filter(hasDirection) : found);
        }
        const separated = (name: string): string => name.replaceAll(options.value('-hsc') || '/', '/');
        const inside = (name: string): DesignObject =>
          this.inside(kind as NamePattern['kind'], separated(name), search);
        return this.list(this.words(patterns).map((name) => this.byHandle.get(name) ?? inside(name)));
      };
    const queries = (['port', 'clock', 'cell', 'pin', 'net'] as const).flatMap((kind) =>
      [`get_${kind}`, `get_${kind}s`].map((command) => [command, query(command, kind)] as const),
    );
    const names: TclCommand = ([list = '']) => {
      const found = this.words(list).map((word) => this.byHandle.get(word)?.name ?? word);
      return found.length === 1 ? found[0] : joinList(found);
    };
    const remove: TclCommand = (args) => {
      const lists = new Options('remove_from_collection', args, '').expect('a list', 'what to remove from it');
      const [all, removed] = lists.map((list) => this.resolve(list, 'port', 'clock', 'cell'));
      const unwanted = new Set(removed.map(({ name }) => name));
      // What one pattern leaves of another is not known before they are matched.
      const isPattern = ({ kind }: DesignObject): boolean => kind === 'cell' || kind === 'pin';
      const isUnknown =
        removed.some(({ kind }) => kind === 'unknown') || (all.some(isPattern) && removed.some(isPattern));
      return `${this.list(all.filter(({ name }) => !unwanted.has(name)))} ${isUnknown ? this.unknown() : ''}`.trim();
    };
    return {
      ...Object.fromEntries(queries),
      get_name: names,
      get_full_name: names,
      get_object_name: names,
      all_inputs: (args) => this.allPorts('all_inputs', args, 'input'),
      all_outputs: (args) => this.allPorts('all_outputs', args, 'output'),
      all_clocks: () => this.list(this.resolve(this.clocks.size > 0 ? '*' : '', 'clock')),
      all_registers: (args) => {
        const known = `-cells -edge_triggered ${[...PIN_ROLES.keys()].join(' ')}`;
        const options = new Options('all_registers', args, known, '-clock= -rise_clock= -fall_clock= -level_sensitive');
        const roles = [...PIN_ROLES.keys()].filter((role) => options.has(role));
        const all = { text: '', path: '*', reach: 'any level' } as const;
        const pins = roles.map((role) =>
          this.inside('pin', `*/${role}`, { ...all, pin: { role: PIN_ROLES.get(role)! } }),
        );
        return this.list(pins.length > 0 && !options.has('-cells') ? pins : [this.inside('cell', '*', all)]);
      },
      remove_from_collection: remove,
      delete_from_list: remove,
      current_design: () => this.list([{ kind: 'design', name: '' }]),
      get_designs: () => this.list([{ kind: 'design', name: '' }]),
    };
  }

  private inside(kind: NamePattern['kind'], text: string, search: Partial<NamePattern> = {}): DesignObject {
    const name = text.replaceAll('\\', '');
    const split = name.lastIndexOf('/');
    // Without a slash, a pin's pattern can match its cell's name only by a wildcard.
    const parts =
      kind !== 'pin'
        ? { path: name }
        : split < 0
          ? { path: name.startsWith('*') ? '*' : '', pin: name }
          : { path: name.slice(0, split), pin: name.slice(split + 1) };
    const fresh: NamePattern = { kind, text: name, reach: 'each level', ...parts, ...search };
    const key = JSON.stringify(fresh);
    this.named.add(fresh.path);
    return { kind, name, pattern: this.patterns.get(key) ?? this.patterns.set(key, fresh).get(key) };
  }

  /** An object that is given where a name is expected stands for its name. */
  private asKind(object: DesignObject, kind: 'port' | 'clock'): DesignObject[] {
    const isOther = object.kind === (kind === 'port' ? 'clock' : 'port');
    return isOther ? this.resolve(joinList([object.name]), kind) : [object];
  }

  private allPorts(command: string, args: readonly string[], direction: 'input' | 'output'): string {
    const options = new Options(command, args, '-no_clocks', '-clock= -edge_triggered -level_sensitive');
    const skipped = new Set(options.has('-no_clocks') ? [...this.clocks.values()].flatMap(({ ports }) => ports) : []);
    const wanted = this.portsUsableAs(direction).filter((name) => !skipped.has(name));
    return this.list(wanted.map((name) => ({ kind: 'port', name })));
  }

  /** Scripts nest lists of objects freely, as in `[list [get_ports a] [get_ports b]]`. */
  private words(list: string): string[] {
    const words: string[] = [];
    const pending = [list];
    for (let text; (text = pending.pop()) !== undefined;) {
      this.tcl.charge(text.length);
      const elements = splitList(text);
      if (elements.length === 1 && elements[0] === text) words.push(text);
      else for (const element of elements.reverse()) pending.push(element);
    }
    return words;
  }

  /** As a script sees them. */
  list(objects: readonly DesignObject[]): string {
    const handleOf = (object: DesignObject): string => {
      const key = `${object.kind} ${object.pattern ? JSON.stringify(object.pattern) : object.name}`;
      const handle = this.handles.get(key) ?? `_${object.kind}_${this.handles.size}_`;
      this.handles.set(key, handle);
      this.byHandle.set(handle, object);
      return handle;
    };
    return objects.map(handleOf).join(' ');
  }

  private findPorts(pattern: string): string[] {
    const names = /[*?]/.test(pattern) ? this.matching(pattern, this.portsByName.keys()) : [pattern];
    // A port of one bit may have been declared as [0:0].
    const bits = names.flatMap((name) => this.portsByName.get(name) ?? this.scalarPort(name));
    if (bits.length === 0) bits.push(...this.scalarPort(pattern));
    this.tcl.charge(16 * bits.length);
    return [...new Set(bits.map(({ name }) => name))];
  }

  private scalarPort(pattern: string): SdcPortBit[] {
    const bits = this.portsByName.get(pattern.replace(/\[[0*]\]$/, '')) ?? [];
    return bits.length === 1 && !bits[0].name.endsWith(']') ? bits : [];
  }

  private findClocks(pattern: string): string[] {
    return this.matching(pattern, this.clocks.keys());
  }

  private matching(pattern: string, names: Iterable<string>): string[] {
    return [...names].filter((name) => chargedMatch(this.tcl, pattern, name));
  }
}

/** No pattern at all means every object, and an empty list none. Some filters on one property are understood. */
function patternsOf(options: Options): { patterns: string; direction?: string } & Pick<NamePattern, 'reach' | 'type'> {
  const patterns = options.positional.length > 0 ? options.positional.join(' ') : '*';
  const reach = options.has('-hierarchical') || options.positional.length === 0 ? 'any level' : 'each level';
  if (!options.has('-filter')) return { patterns, reach };
  const [, property, value] = /^\s*(\w+)\s*=[~=]\s*"?([^\s"]+)"?\s*$/.exec(options.required('-filter')) ?? [];
  if (/^(full_)?name$/.test(property) && patterns === '*') {
    const isFull = property === 'full_name' || value.includes('/');
    return { patterns: value, reach: isFull && reach === 'any level' ? 'full name' : reach };
  }
  if (property === 'ref_name' && /^get_cell/.test(options.command)) return { patterns, reach, type: value };
  if (property === 'lib_pin_name' && /^get_pin/.test(options.command) && /(^|\/)\*$/.test(patterns)) {
    return { patterns: patterns === '*' ? `*/${value}` : patterns.slice(0, -1) + value, reach };
  }
  if (property === 'direction' && /^get_port/.test(options.command) && /^(in|out)(put)?$/.test(value)) {
    return { patterns, reach, direction: value.replace(/(put)?$/, 'put') };
  }
  throw new Unsupported(`${options.command} -filter`);
}
