# Flattens the expected design and the netlist, and writes miter.blif, whose outputs are all 0 if the two agree.
# Exit 10: they differ in structure. Exit 2: they cannot be compared.
#
# Both are cut open at ports, registers and boxes, which are cells with no known function. What these give is a free
# input, the same on both sides, and what they take must be equal. Ports and boxes are paired by name; registers by the
# name of the instance, or else of a wire at the output. Any pairing is sound if it is one to one.
#
# Where registers have moved, they have no partners. Such a register gives what it took a cycle before, as far back as
# scope.txt says, and with the inputs that it assumes. They must all have one clock, and be neither set nor reset.

function stop(code, message) { print message; exit code }
function append(list, item) { items[list, ++length_of[list]] = item }
function spelt(label) { gsub(SUBSEP, " ", label); return label }

# ---- Reading. A side is "cells", "expected" or "netlist", and a module is a side and a name.

FILENAME == "scope.txt" {
  if ($1 == "cycles") cycles = $2 + 0
  if ($1 == "assume") { assumed["port", $2, $3, $4] = $5 + 0; assumptions = assumptions ", " $3 "[" $4 "] = " $5 }
  next
}
FILENAME == "gates.list" { append("sum" SUBSEP $1, $2 " " $3 " " $4 " " $5); next }

# Yosys writes JSON with one key to a line, indented by its depth. at[d] is the latest key of depth d.
!match($0, /^ *"[^"\\]*(\\.[^"\\]*)*": /) { next }
{
  depth = (index($0, "\"") - 1) / 2
  at[depth] = key = substr($0, 2 * depth + 2, RLENGTH - 2 * depth - 4)
  value = substr($0, RLENGTH + 1); sub(/,$/, "", value)
  if (value ~ /^\[/) gsub(/\[|\]|[,"]/, "", value); else gsub(/^"|"$/, "", value)
}
at[1] != "modules" { next }
depth == 2 { side = substr(FILENAME, 1, length(FILENAME) - 5); defined[module = side SUBSEP key]; append(side, key) }
depth == 4 && at[3] == "attributes" && key ~ /^(black|white)box$/ { delete defined[module] }
depth == 4 { append(module SUBSEP at[3], key) }
depth == 5 && at[3] != "cells" { about[module, at[3], at[4], key] = value }
depth == 5 && at[3] == "ports" && key == "direction" { direction[at[2], at[4]] = value }
depth == 5 && at[3] == "cells" && key == "type" { type_of[module, at[4]] = value; instantiated[side, value] }
depth == 6 && at[5] == "parameters" { parameters[module, at[4]] = parameters[module, at[4]] " " key "=" value }
depth == 6 && at[5] == "port_directions" { direction[type_of[module, at[4]], key] = value }
depth == 6 && at[5] == "connections" { append(module SUBSEP at[4] SUBSEP "pins", key); wired[module, at[4], key] = value }

# ---- Flattening. Instances are numbered. A net is "0", "1", "x", or an instance and a bit of its module, as in "7:12".

function new_instance(side) { side_of[++instances] = side; return instances }
function net_of(instance, bit) {
  if (bit ~ /^[01xz]$/) return bit == "z" ? "x" : bit
  return (instance, bit) in outer ? outer[instance, bit] : instance ":" bit
}
# Fills nets[1..n] with the nets of a list of bits, and gives n.
function nets_of(instance, bits, nets,    n, i) {
  for (i = n = split(bits, nets, " "); i > 0; i--) nets[i] = net_of(instance, nets[i])
  return n
}
function drive(net, kind, a, b) {
  if (net == "x") return
  if (net in driver || net !~ /:/) stop(side_of[instances] == "netlist" ? 10 : 2, "a net has two drivers.")
  driver[net] = kind; in_a[net] = a; in_b[net] = b
}
# Boxes and inout ports may share a net. It is then known by the first of them, and each of them must see that one.
function share(net, label) { if (!(net in shared) || label < shared[net]) shared[net] = label; sharing[label] }
function observe(side, label, net) { sink[side, label] = net; sinks[label] }

function flatten_top(side, top,    module, instance, p, name, way, nets, i, label) {
  if (!((module = side SUBSEP top) in defined)) stop(2, "the netlist has no module " top ".")
  instance = new_instance(side)
  for (p = 1; p <= length_of[module, "ports"]; p++) {
    name = items[module, "ports", p]; way = about[module, "ports", name, "direction"]
    for (i = nets_of(instance, about[module, "ports", name, "bits"], nets); i > 0; i--) {
      label = "port" SUBSEP top SUBSEP name SUBSEP (i - 1)
      if (way == "input") drive(nets[i], "input", label); else observe(side, label, nets[i])
      if (way == "inout") share(nets[i], label)
    }
  }
  flatten(side, module, instance, top ".")
}

function flatten(side, module, instance, path,    c, cell, type, inner, child) {
  entered[module]
  for (c = 1; c <= length_of[module, "cells"]; c++) {
    cell = items[module, "cells", c]; type = type_of[module, cell]
    inner = ((side, type) in defined ? side : "cells") SUBSEP type
    if (type ~ /^\$_(AND|NOT|BUF|DFFSR_PPP|DLATCHSR_PPP)_$/) add_gate(side, module, instance, path, cell, type)
    else if (side == "expected" && ("sum", type) in length_of) add_sum(module, instance, cell, type)
    else if (!(inner in defined) || (module, cell) in parameters) add_box(side, module, instance, path, cell, type)
    else {
      child = new_instance(side)
      connect(module, instance, cell, inner, child, 0); connect(module, instance, cell, inner, child, 1)
      flatten(side, inner, child, path cell ".")
    }
  }
  if (module !~ /^cells/) name_wires(side, module, instance, path)
}

function add_gate(side, module, instance, path, cell, type,    p, name, nets, pin) {
  for (p = 1; name = items[module, cell, "pins", p]; p++) {
    nets_of(instance, wired[module, cell, name], nets); pin[name] = nets[1]
  }
  if (type !~ /SR/) { drive(pin["Y"], tolower(substr(type, 3, 3)), pin["A"], pin["B"]); return }
  drive(pin["Q"], "register"); register[pin["Q"]] = type
  for (name in pin) if (name != "Q") register_pin[pin["Q"], name] = pin[name]
  if (module ~ /^cells/) named[side, "instance", path] = pin["Q"]
  if (module == "expected" SUBSEP "mulsmith_delay") is_delay[pin["Q"]]
}

function add_sum(module, instance, cell, type,    child, nets, i, gate) {
  child = new_instance("expected")
  for (i = nets_of(instance, wired[module, cell, "x"], nets); i > 0; i--) outer[child, "x" i] = nets[i]
  for (i = nets_of(instance, wired[module, cell, "y"], nets); i > 0; i--) outer[child, "y" i] = nets[i]
  for (i = 1; split(items["sum", type, i], gate, " "); i++)
    drive(net_of(child, gate[1]), gate[2], net_of(child, gate[3]), net_of(child, gate[4]))
}

function add_box(side, module, instance, path, cell, type,    p, name, nets, i, label) {
  for (p = 1; p <= length_of[module, cell, "pins"]; p++) {
    name = items[module, cell, "pins", p]
    if (direction[type, name] == "") unknown = type
    for (i = nets_of(instance, wired[module, cell, name], nets); i > 0; i--) {
      label = "pin" SUBSEP path cell SUBSEP type parameters[module, cell] SUBSEP name SUBSEP (i - 1)
      observe(side, label, nets[i])
      if (direction[type, name] ~ /out/ && nets[i] ~ /:/) share(nets[i], label)
    }
  }
}

# Gives the child its inputs, or its outputs. An output that only repeats another port, or a constant, gets a buffer.
function connect(module, instance, cell, inner, child, outputs,    p, name, outside, inside, n, i) {
  for (p = 1; p <= length_of[inner, "ports"]; p++) {
    name = items[inner, "ports", p]
    if ((about[inner, "ports", name, "direction"] == "output") != outputs) continue
    n = nets_of(instance, wired[module, cell, name], outside)
    for (i = split(about[inner, "ports", name, "bits"], inside, " "); i > 0; i--) {
      if (i > n || (outputs && outside[i] == "x")) continue
      if (net_of(child, inside[i]) == child ":" inside[i]) outer[child, inside[i]] = outside[i]
      else drive(outside[i], "buf", net_of(child, inside[i]))
    }
  }
}

function name_wires(side, module, instance, path,    w, name, nets, n, i, offset) {
  for (w = 1; w <= length_of[module, "netnames"]; w++) {
    name = items[module, "netnames", w]; offset = about[module, "netnames", name, "offset"]
    for (i = n = nets_of(instance, about[module, "netnames", name, "bits"], nets); i > 0; i--)
      named[side, "wire", path name (n > 1 ? "[" (offset + i - 1) "]" : "")] = nets[i]
  }
}

function pair_registers(kind,    name, other, a, b) {
  for (name in named) {
    other = name
    if (!sub("^expected" SUBSEP kind, "netlist" SUBSEP kind, other) || !(other in named)) continue
    a = named[name]; b = named[other]
    if (!(a in register && b in register) || a in partner || b in partner || a in is_delay) continue
    if (register[a] == register[b]) { partner[a] = b; partner[b] = a; register_name[a] = substr(name, 11 + length(kind)) }
  }
}

# ---- Writing. A signal of miter.blif is what a net carried so many cycles ago. They are numbered as they are needed.

function signal(side, net, ago) {
  if (net == "0" || net == "1") return net == "1" ? "one" : "zero"
  if (!((side, net, ago) in number)) { number[side, net, ago] = ++signals; meaning[signals] = side SUBSEP net SUBSEP ago }
  return number[side, net, ago]
}
function free(label, ago) {
  if (ago > 0 && label in assumed) return assumed[label] ? "one" : "zero"
  if (!((label, ago) in input)) print ".inputs " (input[label, ago] = "input" (++inputs)) >"miter.blif"
  return input[label, ago]
}
function has_moved(net) { return cycles && net in register && register[net] ~ /DFF/ && !(net in partner) }
function write_gate(s, side, net, ago,    kind) {
  kind = net in driver ? driver[net] : ""
  if (kind == "and") fanins[s] = signal(side, in_a[net], ago) " " signal(side, in_b[net], ago)
  else if (kind == "not" || kind == "buf") fanins[s] = signal(side, in_a[net], ago)
  else if (kind == "input") fanins[s] = free(in_a[net], ago)
  else if (net in partner) fanins[s] = free(side == "expected" ? net : partner[net], ago)
  else if (has_moved(net) && ago < cycles) fanins[s] = signal(side, register_pin[net, "D"], ago + 1)
  else if (kind == "register") { unpaired++; fanins[s] = free(net, ago) }
  else if (net in shared) fanins[s] = free(shared[net], ago)
  else { reads_undefined[side]; fanins[s] = free("undefined", ago) }
  print ".names " fanins[s] " " s "\n" (kind == "and" ? "11" : kind == "not" ? "0" : "1") " 1" >"miter.blif"
}
function must_equal(label, a, b) {
  print spelt(label) >"pairs.list"
  print ".outputs differs" (++pairs) "\n.names " a " " b " differs" pairs "\n01 1\n10 1" >"miter.blif"
}
function compare(label, a, b) { must_equal(label, signal("expected", a, 0), signal("netlist", b, 0)) }

# Takes away what nothing reads, again and again. What is left leads to a loop.
function refuse_loops(    s, i, of, readers, unread, count, next_unread, has_loop) {
  for (s = 1; s <= signals; s++) for (i = split(fanins[s], of, " "); i > 0; i--) readers[of[i]]++
  for (s = 1; s <= signals; s++) if (!readers[s]) unread[++count] = s
  while (++next_unread <= count)
    for (i = split(fanins[unread[next_unread]], of, " "); i > 0; i--) if (!--readers[of[i]]) unread[++count] = of[i]
  for (s = 1; s <= signals; s++) if (readers[s] && split(meaning[s], of, SUBSEP)) has_loop[of[1]]
  if ("expected" in has_loop) stop(2, "the design has a combinational loop.")
  if ("netlist" in has_loop) stop(10, "it has a combinational loop.")
}

END {
  # First the top modules, and then any that were taken for boxes since their instances have parameters.
  for (round = 1; round <= 2; round++) for (m = 1; m <= length_of["expected"]; m++) {
    module = "expected" SUBSEP (top = items["expected", m])
    if (!(module in defined) || module in entered || top ~ /^mulsmith_(block[0-9]+|delay)$/) continue
    if (round == 2 || !(module in instantiated)) { flatten_top("expected", top); flatten_top("netlist", top) }
  }
  pair_registers("instance"); pair_registers("wire")

  print ".model miter\n.names zero\n.names one\n1" >"miter.blif"
  for (label in sinks) if (("expected", label) in sink) {
    if (("netlist", label) in sink) compare(label, sink["expected", label], sink["netlist", label]); else missing = label
  }
  for (label in sharing) if (!(("expected", label) in sink)) {
    net = sink["netlist", label]
    if (net in driver || (net in shared && shared[net] != label)) stop(10, "a net has two drivers.")
  }
  for (label in register_pin) {
    split(label, of, SUBSEP); net = of[1]; pin_name = of[2]; side = side_of[net + 0]
    if (net in register_name) {
      compare("register " register_name[net] " " pin_name, register_pin[label], register_pin[partner[net], pin_name])
      registers += pin_name == "D"
    } else if (has_moved(net) && pin_name == "C") {
      if (!clock) clock = signal(side, register_pin[label], 0)
      must_equal("the clock of a moved register", signal(side, register_pin[label], 0), clock)
    } else if (has_moved(net) && pin_name != "D")
      must_equal("the set or reset of a moved register", signal(side, register_pin[label], 1), "zero")
  }
  for (s = 1; s <= signals; s++) { split(meaning[s], of, SUBSEP); write_gate(s, of[1], of[2], of[3] + 0) }
  print ".end" >"miter.blif"
  refuse_loops()

  if ("netlist" in reads_undefined && !("expected" in reads_undefined)) {
    if (unknown) stop(2, "the libraries lack " unknown ", or a pin of it.")
    stop(10, "it reads a net that nothing drives.")
  }
  # With a doubt, a difference that ABC finds may be one that the design allows.
  if ("expected" in reads_undefined && !("netlist" in reads_undefined)) doubt = "the design has undefined values."
  if (unpaired && !cycles) doubt = "some registers have no partner of the same name."
  if (doubt) print doubt >"doubt"
  if (missing) stop(doubt ? 2 : 10, doubt ? doubt : "it lacks " spelt(missing) ".")
  if (!pairs) stop(2, "there is nothing to compare.")
  print "Compared: " pairs " signals" (registers ? ", with " registers " pairs of registers that must start out equal." : ".")
  if (cycles) print "Assumed where registers have moved: " cycles " clock cycles have passed" assumptions "."
}
