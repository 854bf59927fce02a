// Mends what Yosys's `write_verilog` gives, for the tools that read it next.

export function mendVerilog(verilog: string): string {
  return withEmptyStrings(withByteEscapes(withoutSigns(verilog)));
}

/** Yosys writes a parameter that is an empty string as nothing, or as no bits. */
function withEmptyStrings(verilog: string): string {
  return verilog.replace(/#\(\n(?: {4}.*\n)+/g, (list) => list.replace(/\((?:\{0\{1'b0\}\})?\)(?=,?$)/gm, '("")'));
}

/** Newer versions of Yosys declare wires `signed`, which means nothing in a netlist and stops some back ends. */
function withoutSigns(verilog: string): string {
  return verilog.replace(/^( {2}(?:input|output|inout|wire)) signed /gm, '$1 ');
}

/** Yosys writes a non-ASCII byte of a string parameter sign-extended, as 11 octal digits. Verilog reads only three. */
function withByteEscapes(verilog: string): string {
  return verilog.replace(/(?<=^ {4}\.\S+ ?\()".*"(?=\),?$)/gm, (text) =>
    text.replace(/\\(?:37777777([67][0-7]{2})|.)/g, (escape, low?: string) =>
      low ? `\\${(parseInt(low, 8) & 0xff).toString(8)}` : escape,
    ),
  );
}
