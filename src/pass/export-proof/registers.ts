// Yosys's own registers and three-state buffers, as the library cells that they have become. A cell may store the
// complement of its data, so check.sh pairs registers only once it has read both through the Liberty file.

import { type Bit, type Module, type ModuleCell, NO_VALUES } from '../../design/module.js';
import type { Control } from '../../formats/liberty/library.js';
import type { CellRoles } from '../../proof/written/cell-roles.js';
import type { SurroundingsEditor } from './surroundings-editor.js';

/** `mappedTypes` has the type of each cell of the finished module, by name. What it lacks was read by nothing. */
export function useMappedCells(
  editor: SurroundingsEditor,
  { cells }: Module,
  mappedTypes: ReadonlyMap<string, string>,
  roles: CellRoles,
): void {
  for (const id of cells.ids()) {
    const role = roles.of(cells.typeAt(id));
    if (!role || role.kind === 'gate' || editor.isRemoved(id)) continue;
    const cell = cells.at(id);
    const type = mappedTypes.get(cell.name);
    if (type === undefined) editor.removeUnread(id);
    const mapped = type === undefined ? undefined : roles.of(type);
    if (!mapped || !cell.type.startsWith('$_')) continue;

    const connections = new Map<string, readonly Bit[]>();
    const bitAt = (pin: string): Bit => cell.connections.get(pin)![0];
    const whileActive = (control?: Control): Bit =>
      control ? editor.invertIf(bitAt(control.pin), !control.activeHigh) : '0';
    const connect = (control: Control | undefined, active: Bit): void => {
      if (control) connections.set(control.pin, [editor.invertIf(active, !control.activeHigh)]);
    };
    if ('register' in role && 'register' in mapped) {
      const [from, to] = [role.register, mapped.register];
      const enable = from.enable ? whileActive(from.enable) : '1';
      const [data, stored] = [bitAt(from.data), bitAt(from.outputs[0].pin)];
      connections.set(to.data, [to.enable || !from.enable ? data : editor.choose(enable, data, stored)]);
      connect(to.enable, enable);
      for (const control of ['clock', 'set', 'reset'] as const) connect(to[control], whileActive(from[control]));
      const [{ pin, inverted }] = to.outputs;
      connections.set(pin, [inverted ? editor.invertInto(stored) : stored]);
    } else if ('output' in role && 'output' in mapped) {
      connect(mapped.data, whileActive(role.data));
      connect(mapped.enable, whileActive(role.enable));
      connections.set(mapped.output, [bitAt(role.output)]);
    }
    const instance: ModuleCell = { ...cell, type: type!, attributes: NO_VALUES, connections, directions: new Map() };
    editor.replace([id], instance);
  }
}
