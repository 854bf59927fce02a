// The value change dump of IEEE 1364. Only the values that have settled at the end of a time step count.
import { addTo } from '../../support/groups.js';
import { type DumpedWire, type DumpReader, malformed, plainName, type WireSelector, type Traces } from './dump.js';
import { Recorder } from './recorder.js';

interface Variable {
  readonly first: number;
  readonly width: number;
  recorders?: Recorder[];
}

const WIDEST = 2 ** 24;
/** They bracket value changes, where other commands hold text. */
const DUMP_COMMANDS = new Set(['$dumpvars', '$dumpall', '$dumpon', '$dumpoff', '$end']);
/** Those of Verilog, and of VHDL's std_logic. */
const DIGITS = /^[01xzuwlh-]+$/i;

export class VcdReader implements DumpReader {
  private readonly wires: DumpedWire[] = [];
  /** By identifier code. Wires that are one net share a code. */
  private readonly variables = new Map<string, Variable>();
  private readonly scopes: string[] = [];
  private bitCount = 0;
  /** The words of a command that awaits its `$end`, and a value that awaits its code. */
  private command?: string[];
  private value?: string;
  /** Undefined until the definitions end. */
  private recorders?: Recorder[];
  private values = new Uint8Array(0);
  private readonly changed = new Set<Recorder>();
  private time = 0;

  constructor(private readonly select: WireSelector) {}

  readLine(text: string): void {
    for (const word of text.match(/\S+/g) ?? []) {
      if (this.command) this.continueCommand(this.command, word);
      else if (this.value !== undefined) this.change(this.value, word);
      else if (word[0] === '$') this.command = DUMP_COMMANDS.has(word) ? undefined : [word];
      else if (!this.recorders) throw malformed(`"${word.slice(0, 40)}" stands where a VCD definition should.`);
      else if (word[0] === '#') this.advance(word);
      else if ('bBrRsS'.includes(word[0])) this.value = word;
      else this.change(`b${word[0]}`, word.slice(1));
    }
  }

  finish(): (Traces | undefined)[] {
    if (this.command) throw malformed(`the file ends inside ${this.command[0]}.`);
    if (this.value !== undefined) throw malformed('the file ends inside a value change.');
    if (!this.recorders) throw malformed('the file ends before $enddefinitions.');
    this.sample();
    return this.recorders.map((recorder) => recorder.traces());
  }

  private continueCommand(words: string[], word: string): void {
    if (word !== '$end') {
      if (words[0] === '$var' || words[0] === '$scope') words.push(word);
      return;
    }
    this.command = undefined;
    if (words[0] === '$scope') this.scopes.push(words.slice(2).join(''));
    else if (words[0] === '$upscope' && this.scopes.pop() === undefined) throw malformed('$upscope has no $scope.');
    else if (words[0] === '$var') this.declare(words);
    else if (words[0] === '$enddefinitions') this.begin();
  }

  private declare([, type, size, code, ...reference]: string[]): void {
    const width = Number(size);
    if (reference.length === 0 || !/^\d+$/.test(size) || width > WIDEST) {
      throw malformed('$var needs a type, a width, a code and a name.');
    }
    if (this.recorders) throw malformed('$var comes after $enddefinitions.');
    if (!this.variables.has(code)) {
      this.variables.set(code, { first: this.bitCount, width });
      this.bitCount += width;
    }
    const variable = this.variables.get(code)!;
    if (/real|string|event/.test(type) || variable.width !== width) return;
    const whole = plainName([...this.scopes, reference.join('')].join('.'));
    const [, name = whole, left, right] = /^(.*)\[(-?\d+):(-?\d+)\]$/.exec(whole) ?? [];
    this.wires.push({ name, ...variable, range: left === undefined ? undefined : [Number(left), Number(right)] });
  }

  private begin(): void {
    const groups = this.select(this.wires);
    const byBit = new Map<number, Recorder[]>();
    this.recorders = groups.map((bits) => {
      const recorder = new Recorder(bits);
      for (const bit of bits) addTo(byBit, bit, recorder);
      return recorder;
    });
    for (const variable of this.variables.values()) {
      for (let bit = variable.first; bit < variable.first + variable.width; bit++) {
        if (byBit.has(bit)) variable.recorders = [...new Set([...(variable.recorders ?? []), ...byBit.get(bit)!])];
      }
    }
    this.values = new Uint8Array(this.bitCount);
  }

  private advance(time: string): void {
    if (!/^#\d+(\.\d+)?$/.test(time)) throw malformed(`"${time.slice(0, 40)}" is no time.`);
    const now = Number(time.slice(1));
    if (now < this.time) throw malformed(`the time goes back to ${time.slice(1, 40)}.`);
    if (now > this.time) this.sample();
    this.time = now;
  }

  private sample(): void {
    for (const recorder of this.changed) recorder.sample(this.values);
    this.changed.clear();
  }

  /** An unknown bit keeps its last value. */
  private change(value: string, code: string): void {
    this.value = undefined;
    const isBinary = value[0] === 'b' || value[0] === 'B';
    const digits = value.slice(1);
    if (isBinary && !DIGITS.test(digits)) throw malformed(`"${digits.slice(0, 40)}" is no value.`);
    const variable = this.variables.get(code);
    if (!variable) throw malformed(`no $var has the code "${code.slice(0, 40)}".`);
    if (!variable.recorders || !isBinary) return;
    if (digits.length > variable.width) throw malformed(`a value of ${digits.length} bits goes to ${variable.width}.`);
    const fill = digits[0] === '1' ? '0' : digits[0];
    for (let bit = 0; bit < variable.width; bit++) {
      const digit = digits[digits.length - 1 - bit] ?? fill;
      if ('1hH'.includes(digit)) this.values[variable.first + bit] = 1;
      else if ('0lL'.includes(digit)) this.values[variable.first + bit] = 0;
    }
    for (const recorder of variable.recorders) this.changed.add(recorder);
  }
}
