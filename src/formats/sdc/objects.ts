// The design objects that a script holds, and the commands that find them.

import { addTo } from '../../support/groups.js';
import type { Clock, PathEnds } from './constraints.js';
import { Options, Unsupported } from './options.js';
import { chargedMatch } from './tcl/data.js';
import type { Interpreter, TclCommand } from './tcl/interpreter.js';
import { joinList, splitList } from './tcl/syntax.js';

export interface SdcPortBit {
  readonly name: string;
  readonly direction: 'input' | 'output' | 'inout';
}

/** Cells and pins stay patterns: they are matched against the registers that timing meets. */
export interface DesignObject {
  readonly kind: 'port' | 'clock' | 'cell' | 'pin' | 'design' | 'other';
  readonly name: string;
}

const QUERY = '-quiet -hierarchical -hsc= -filter=';
const UNSUPPORTED_QUERY = '-regexp -nocase -of_objects=';

export class Objects {
  /** The patterns by which the script has asked for cells, their pins, or nets. */
  readonly named = new Set<string>();
  /** A script sees each object as a word with no special characters. */
  private readonly byHandle = new Map<string, DesignObject>();
  private readonly handles = new Map<string, string>();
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
  resolve(list: string, ...kinds: ('port' | 'clock' | 'cell')[]): DesignObject[] {
    return this.words(list).flatMap((word) => {
      const object = this.byHandle.get(word);
      if (object) return [object];
      for (const kind of kinds) {
        const names = kind === 'cell' ? [word] : kind === 'port' ? this.findPorts(word) : this.findClocks(word);
        if (kind === 'cell') this.named.add(word).add(cellOfPin(word));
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

  pathEnds(list: string): PathEnds {
    const objects = this.resolve(list, 'clock', 'port', 'cell');
    const named = (kind: DesignObject['kind']) => objects.filter((each) => each.kind === kind).map(({ name }) => name);
    const registers = [...named('cell'), ...named('pin').map(cellOfPin)];
    return { ports: new Set(named('port')), clocks: new Set(named('clock')), registers };
  }

  directionOf(port: string): SdcPortBit['direction'] {
    return this.portsByName.get(port)![0].direction;
  }

  commands(): Record<string, TclCommand> {
    const query =
      (command: string, kind: DesignObject['kind']): TclCommand =>
      (args) => {
        const options = new Options(command, args, QUERY, UNSUPPORTED_QUERY);
        const patterns = patternsOf(options);
        if (kind === 'port' || kind === 'clock') return this.list(this.resolve(patterns, kind));
        const objects = this.words(patterns).map((name) => this.byHandle.get(name) ?? { kind, name });
        for (const { name } of objects) this.named.add(kind === 'pin' ? cellOfPin(name) : name);
        return this.list(objects);
      };
    const kinds = { port: 'port', clock: 'clock', cell: 'cell', pin: 'pin', net: 'other' } as const;
    const queries = Object.entries(kinds).flatMap(([noun, kind]) =>
      [`get_${noun}`, `get_${noun}s`].map((command) => [command, query(command, kind)] as const),
    );
    const names: TclCommand = ([list = '']) => {
      const found = this.words(list).map((word) => this.byHandle.get(word)?.name ?? word);
      return found.length === 1 ? found[0] : joinList(found);
    };
    return {
      ...Object.fromEntries(queries),
      get_name: names,
      get_full_name: names,
      get_object_name: names,
      all_inputs: (args) => this.allPorts('all_inputs', args, 'output'),
      all_outputs: (args) => this.allPorts('all_outputs', args, 'input'),
      all_clocks: () => this.list(this.resolve(this.clocks.size > 0 ? '*' : '', 'clock')),
      all_registers: (args) => {
        const pins = '-cells -data_pins -clock_pins -output_pins -edge_triggered';
        new Options('all_registers', args, pins, '-clock= -rise_clock= -fall_clock= -level_sensitive -async_pins');
        return this.list([{ kind: 'cell', name: '*' }]);
      },
      current_design: () => this.list([{ kind: 'design', name: '' }]),
      get_designs: () => this.list([{ kind: 'design', name: '' }]),
    };
  }

  private allPorts(command: string, args: readonly string[], unwanted: SdcPortBit['direction']): string {
    const options = new Options(command, args, '-no_clocks', '-clock= -edge_triggered -level_sensitive');
    const skipped = new Set(options.has('-no_clocks') ? [...this.clocks.values()].flatMap(({ ports }) => ports) : []);
    const wanted = this.ports.filter(({ name, direction }) => direction !== unwanted && !skipped.has(name));
    return this.list(wanted.map(({ name }) => ({ kind: 'port', name })));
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

  private list(objects: readonly DesignObject[]): string {
    const handleOf = (object: DesignObject): string => {
      const key = `${object.kind} ${object.name}`;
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
    const bits = names.flatMap((name) => this.portsByName.get(name) ?? this.lone(name));
    if (bits.length === 0) bits.push(...this.lone(pattern));
    this.tcl.charge(16 * bits.length);
    return [...new Set(bits.map(({ name }) => name))];
  }

  private lone(pattern: string): SdcPortBit[] {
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

/** Of filters, only one that stands for a pattern is understood. */
function patternsOf(options: Options): string {
  const patterns = options.positional.join(' ') || '*';
  if (!options.has('-filter')) return patterns;
  const [, name] = /^\s*(?:full_)?name\s*=[~=]\s*(\S+)\s*$/.exec(options.required('-filter')) ?? [];
  if (patterns !== '*' || name === undefined) throw new Unsupported(`${options.command} -filter`);
  return name;
}

export function cellOfPin(pin: string): string {
  return pin.includes('/') ? pin.slice(0, pin.lastIndexOf('/')) : pin;
}
