/** A Yosys netlist of square, unsigned multipliers between ports. */
export function designOf(multipliers: readonly { bits: number; name?: string; source?: string }[], module = 'top') {
  let next = 2;
  const ports = {};
  const cells = multipliers.map(({ bits, name, source = '' }, index) => {
    const widths = { A: bits, B: bits, Y: 2 * bits };
    const connections = Object.entries(widths).map(([port, width]) => {
      const nets = Array.from({ length: width }, () => next++);
      ports[`${port}${index}`] = { direction: port === 'Y' ? 'output' : 'input', bits: nets };
      return [port, nets];
    });
    const parameters = { A_SIGNED: 0, B_SIGNED: 0, A_WIDTH: bits, B_WIDTH: bits, Y_WIDTH: 2 * bits };
    return [
      name ?? `mul${index}`,
      { type: '$mul', parameters, attributes: { src: source }, connections: Object.fromEntries(connections) },
    ];
  });
  return JSON.stringify({ modules: { [module]: { ports, cells: Object.fromEntries(cells), netnames: {} } } });
}
