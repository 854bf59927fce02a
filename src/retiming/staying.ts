// Why a register must stay where it is, whatever lies around it.

import type { Technology } from '../formats/liberty/library.js';
import { bitNames, type Constraints } from '../formats/sdc/constraints.js';
import type { Design } from '../design/design.js';
import { type Bit, isNet, type Module } from '../design/module.js';
import { namesRegister } from '../timing/constraints/names.js';
import type { ModuleRegisters, Register } from './module-registers.js';
import { chooseFlipFlop } from './register-builder.js';

export const REASONS = {
  keep: 'it has the attribute keep',
  named: 'the SDC names it',
  port: 'it sits at a port whose delay is not given',
  initial: 'it has an initial value',
  library: 'the library has no plain flip-flop for its clock edge and reset',
  kind: 'it is no plain flip-flop that Yosys has yet to map',
  control: 'its clock, enable or reset is not that of the other registers',
  read: 'something else reads the value between it and the sum',
  loop: 'it lies on a loop through the sum',
  taken: 'it belongs to another sum',
  useless: 'moving it gains nothing',
  bound: "another path sets the design's period",
} as const;

interface Instance {
  readonly parent: Module;
  readonly cell: number;
}

export class StayingRules {
  private instances?: Map<string, Instance[]>;
  private readonly patterns: readonly string[];

  constructor(
    private readonly design: Design,
    private readonly technology: Technology,
    private readonly constraints: Constraints,
  ) {
    this.patterns = constraints.named ?? [];
  }

  reasonFor(registers: ModuleRegisters, register: Register): string | undefined {
    const { output, data, cell, control } = register;
    if (registers.hasKeep(cell, output)) return REASONS.keep;
    if (this.isNamed(registers, register)) return REASONS.named;
    if (this.isAtOpenPort(registers.module, output, 'output') || this.isAtOpenPort(registers.module, data, 'input')) {
      return REASONS.port;
    }
    if (registers.hasInitialValue(output)) return REASONS.initial;
    const plain = { ...control, asyncReset: undefined };
    return [control, plain].every((each) => chooseFlipFlop(this.technology, each, false)) ? undefined : REASONS.library;
  }

  /** By its cell's name or a wire's, as flows spell those, in any instance of its module. */
  private isNamed(registers: ModuleRegisters, { cell, output }: Register): boolean {
    if (this.patterns.length === 0) return false;
    const wires = registers.wiresOn(output).flatMap((wire) => {
      const name = bitNames(wire)[wire.bits.indexOf(output)];
      return [name, wire.name, name.replace(/(\[-?\d+\])?$/, '_reg$1')];
    });
    const local = [registers.module.cells.nameAt(cell), ...wires];
    const names = this.pathsOf(registers.module).flatMap((path) => local.map((name) => path + name));
    return this.patterns.some((pattern) => namesRegister(pattern, [...names, ...local]));
  }

  private pathsOf(module: Module, above: readonly Module[] = []): string[] {
    const instances = this.instancesOf(module).filter(({ parent }) => !above.includes(parent));
    if (instances.length === 0) return [''];
    return instances.flatMap(({ parent, cell }) =>
      this.pathsOf(parent, [...above, module]).map((path) => `${path}${parent.cells.nameAt(cell)}/`),
    );
  }

  /** Whether the net is a port of the whole design, at which the constraints give no delay. */
  private isAtOpenPort(
    module: Module,
    net: Bit,
    direction: 'input' | 'output',
    above: readonly Module[] = [],
  ): boolean {
    if (!isNet(net) || above.includes(module)) return false;
    return module.ports.some((port) => {
      const bit = port.bits.indexOf(net);
      if (bit < 0 || (port.direction !== direction && port.direction !== 'inout')) return false;
      const instances = this.instancesOf(module);
      const given = this.constraints.ports.get(bitNames(port)[bit]);
      if (instances.length === 0) return !given?.[`${direction}Delays`].length;
      return instances.some(({ parent, cell }) => {
        const outer = parent.cells.at(cell).connections.get(port.name)?.[bit] ?? 'x';
        return this.isAtOpenPort(parent, outer, direction, [...above, module]);
      });
    });
  }

  private instancesOf({ name }: Module): Instance[] {
    if (!this.instances) {
      this.instances = new Map([...this.design.modules.keys()].map((each) => [each, []]));
      for (const parent of this.design.modules.values()) {
        for (const cell of parent.cells.ids()) this.instances.get(parent.cells.typeAt(cell))?.push({ parent, cell });
      }
    }
    return this.instances.get(name)!;
  }
}
