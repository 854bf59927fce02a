/** The same array, or a longer copy of it, so that it has at least `length` entries. New ones are `filler`. */
export function withRoom<Column extends Int32Array | Float64Array | Uint8Array>(
  column: Column,
  length: number,
  filler = 0,
): Column {
  if (length <= column.length) return column;
  const make = column.constructor as new (length: number) => Column;
  const longer = new make(Math.max(length, Math.ceil(1.5 * column.length)));
  if (filler !== 0) longer.fill(filler, column.length);
  longer.set(column);
  return longer;
}
