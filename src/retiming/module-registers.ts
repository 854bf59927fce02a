// A module's registers as a designer means them: a flip-flop together with the multiplexers that hold and reset it,
// whether or not Yosys's opt_dff has folded those in.

import type { Library } from '../formats/liberty/library.js';
import { type GateBit, MUX_TABLE, NOT_TABLE, type Override, type RegisterBit } from '../design/bit-cells.js';
import { hasReset, type Level, type RegisterControl } from '../design/bit-cells.js';
import { type Bit, isNet, type Module } from '../design/module.js';
import { type CellBit, inputsOf, ModuleBits, netsOn } from '../design/module-bits.js';
import { isSet } from '../design/values.js';
import { isYosysType } from '../timing/estimates/unmapped.js';

export interface Register extends RegisterBit {
  readonly cell: number;
  /** Their outputs, from the flip-flop's input back. */
  readonly multiplexers: readonly number[];
}

const MOST_OVERRIDES = 4;
const STORAGE = /ff|latch|^\$_?sr(_|$)|^\$mem/i;

export class ModuleRegisters extends ModuleBits {
  private readonly registers = new Map<Bit, Register | undefined>();

  constructor(
    module: Module,
    private readonly library: Library,
  ) {
    super(module);
  }

  /** The register that drives a net. */
  registerAt(net: Bit): Register | undefined {
    if (!this.registers.has(net)) {
      const { cell, bit } = this.driverOf(net) ?? {};
      this.registers.set(net, bit && 'control' in bit ? this.folded(cell!, bit) : undefined);
    }
    return this.registers.get(net);
  }

  /** The register that a bit of a cell is a part of. */
  registerOf({ bit }: CellBit): Register | undefined {
    let at = bit;
    for (let step = 0; at && 'table' in at && step < MOST_OVERRIDES; step++) at = this.readersOf(at.output)[0]?.bit;
    const register = at && this.registerAt(at.output);
    return register && (at === bit || register.multiplexers.includes(bit!.output)) ? register : undefined;
  }

  /** Whether the cell is a multiplexer that holds or resets a register. */
  isPartOfRegister(cell: number): boolean {
    if (!/mux/i.test(this.module.cells.typeAt(cell))) return false;
    return netsOn(this.cellAt(cell), true).some((net) => this.registerOf(this.driverOf(net) ?? { cell }));
  }

  /** Whether the registers that take `later` follow those that take `earlier` in one pipeline. */
  follows(earlier: RegisterControl, later: RegisterControl): boolean {
    // Each stage's enable may be a valid bit, which is made from the enable of the stage before.
    const overrides = later.overrides.map((override, index) => {
      const [before, valid] = [earlier.overrides[index], this.registerAt(override.net)];
      const isValidBit = override.action === 'hold' && before?.action === 'hold' && valid !== undefined;
      return isValidBit && this.fanIn([valid.data], new Set()).includes(before.net) ? before : override;
    });
    return isSameControl(earlier, later) || isSameControl(earlier, { ...later, overrides });
  }

  /** The nets, and all from which they are computed within one cycle, but for those that are known already. */
  fanIn(nets: readonly Bit[], known: ReadonlySet<Bit>): Bit[] {
    const [pending, found, entered] = [[...nets], new Set<Bit>(), new Set<number>()];
    for (let net; (net = pending.pop()) !== undefined;) {
      if (found.has(net) || known.has(net)) continue;
      found.add(net);
      const { cell, bit } = this.driverOf(net) ?? {};
      if (bit) pending.push(...('table' in bit ? inputsOf(bit) : []));
      else if (cell !== undefined && !entered.has(cell) && this.isCombinational(cell)) {
        entered.add(cell);
        for (const input of netsOn(this.cellAt(cell), false)) pending.push(input);
      }
    }
    return [...found];
  }

  /** Whether a cell that `bitsOf` does not read stores its input. */
  isStorage(cell: number): boolean {
    const type = this.module.cells.typeAt(cell);
    return isYosysType(type) ? STORAGE.test(type) : this.library.cells.get(type)?.kind === 'flip-flop';
  }

  hasKeep(cell: number, net: number): boolean {
    return isSet(this.cellAt(cell).attributes, 'keep') || this.isKept(net);
  }

  private isCombinational(cell: number): boolean {
    const type = this.module.cells.typeAt(cell);
    return isYosysType(type) ? !STORAGE.test(type) : this.library.cells.get(type)?.kind === 'combinational';
  }

  private folded(cell: number, bit: RegisterBit): Register {
    const overrides = bit.control.overrides.map((override) => this.plain(override));
    const control = { ...bit.control, overrides };
    const multiplexers: number[] = [];
    let { data, resetValue } = bit;
    for (let mux; overrides.length < MOST_OVERRIDES && (mux = this.ownMultiplexer(data));) {
      const [low, high, select] = mux.inputs;
      const actionOf = (side: Bit): Override['action'] | undefined =>
        side === bit.output ? 'hold' : (side === '0' || side === '1') && !hasReset(control) ? 'reset' : undefined;
      const activeHigh = actionOf(high) !== undefined;
      const action = actionOf(activeHigh ? high : low);
      if (!action || !isNet(select)) break;
      if (action === 'reset') resetValue = (activeHigh ? high : low) as '0' | '1';
      overrides.push(this.plain({ net: select, activeHigh, action }));
      multiplexers.push(mux.output);
      data = activeHigh ? low : high;
    }
    return { output: bit.output, data, control, resetValue, cell, multiplexers };
  }

  private ownMultiplexer(net: Bit): GateBit | undefined {
    const { cell, bit } = this.driverOf(net) ?? {};
    if (!bit || !('table' in bit) || bit.table !== MUX_TABLE) return undefined;
    const isOwn =
      this.readersOf(bit.output).length === 1 && !this.isSeen(bit.output) && !this.hasKeep(cell!, bit.output);
    return isOwn ? bit : undefined;
  }

  /** Each `always` block inverts its conditions by a cell of its own. */
  private plain<Kind extends Level>(level: Kind): Kind {
    const bit = this.driverOf(level.net)?.bit;
    const input = bit && 'table' in bit && bit.table === NOT_TABLE ? bit.inputs[0] : 'x';
    return isNet(input) ? { ...level, net: input, activeHigh: !level.activeHigh } : level;
  }
}

export const isSameControl = (a: RegisterControl, b: RegisterControl): boolean => keyOf(a) === keyOf(b);

function keyOf({ clock, asyncReset, overrides }: RegisterControl): string {
  const text = (level?: Level): string => `${level?.net} ${level?.activeHigh}`;
  return [text(clock), text(asyncReset), ...overrides.map((each) => `${each.action} ${text(each)}`)].join();
}
