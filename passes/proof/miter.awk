# Flattens the expected design and the netlist, and writes miter.blif, whose outputs are all 0 if the two agree.
# Exit 10: they differ in structure. Exit 2: they cannot be compared.
#
# Both are cut open at ports, registers and boxes, which are cells with no known function. What these give is a free
# input, the same on both sides, and what they take must be equal. Ports and boxes are paired by name; registers by the
# name of the instance, or else of a wire at the output. Any pairing is sound if it is one to one.
#
# Where registers have moved, they have no partners. Such a register gives what it took a cycle before, as far back as
# scope.txt says, and with the inputs that it assumes. They must all have one clock, and be neither set nor reset.

BEGIN { SUBSEP = " " } # No name in Yosys has a blank, so a key of several parts is just words.
function stop(code, message) { print message; exit code }
function append(list, item) { items[list, ++length_of[list]] = item }

# ---- Reading. A side is "cells", "expected" or "netlist", and a module is a side and a name.

FILENAME == "scope.txt" && $1 == "cycles" { cycles = $2 + 0 }
FILENAME == "scope.txt" && $1 == "assume" { assumed["port", $2, $3, $4] = $5 + 0; assumptions = assumptions ", " $3 "[" $4 "] = " $5 }
FILENAME == "gates.list" { append("sum " $1, $0) }

# Yosys writes JSON with one key to a line, indented by its depth. at[d] is the latest key of depth d.
!match($0, /^ *"[^"\\]*(\\.[^"\\]*)*": /) { next }
{
  depth = (index($0, "\"") - 1) / 2
  at[depth] = key = substr($0, 2 * depth + 2, RLENGTH - 2 * depth - 4)
  value = substr($0, RLENGTH + 1); sub(/,$/, "", value)
  if (value ~ /^\[/) gsub(/\[|\]|[,"]/, "", value); else gsub(/^"|"$/, "", value)
}
at[1] != "modules" { next }
depth == 2 { side = substr(FILENAME, 1, length(FILENAME) - 5); has_body[module = side " " key]; append(side, key) }
depth == 4 && at[3] == "attributes" && key ~ /^(black|white)box$/ { delete has_body[module] }
depth == 4 { append(module " " at[3], key) }
depth == 5 && at[3] != "cells" { about[module, at[3], at[4], key] = value }
depth == 5 && at[3] == "cells" && key == "type" { type_of[module, at[4]] = value; instantiated[side, value] }
depth == 6 && at[5] == "parameters" { parameters[module, at[4]] = parameters[module, at[4]] " " key "=" value }
depth == 6 && at[5] == "connections" { append(module " pins of " at[4], key); wired[module, at[4], key] = value }
# What the netlist says of a box's pins is not believed.
side == "netlist" { next }
depth == 2 { declared[key] }
depth == 5 && at[3] == "ports" && key == "direction" { direction[at[2], at[4]] = value }
depth == 6 && at[5] == "port_directions" { direction[type_of[module, at[4]], key] = value; declared[type_of[module, at[4]]] }

# ---- Flattening one side. A net is "0", "1", or an instance and a bit of its module: "netlist7:12", or "netlist7:x".

function net_of(instance, bit) {
  if (bit ~ /^[01]$/) return bit
  return (instance, bit) in outer ? outer[instance, bit] : instance ":" bit
}
function is_undefined(net) { return net ~ /:[xz]$/ }
# Fills nets[1..n] with the nets of a list of bits, and gives n.
function nets_of(instance, bits, nets,    n, i) {
  for (i = n = split(bits, nets, " "); i > 0; i--) nets[i] = net_of(instance, nets[i])
  return n
}
function drive(net, kind, a, b) {
  if (is_undefined(net)) return
  if (net in driver || net !~ /:/) stop(side == "netlist" ? 10 : 2, "a net has two drivers.")
  driver[net] = kind; in_a[net] = a; in_b[net] = b
}
# A port or a box's pin must see the same on both sides. Those that may drive may share a net, which the first names.
function observe(label, net, may_drive) {
  sink[side, label] = net; labels[label]
  if (!may_drive || net !~ /:[0-9]/) return
  drives[label]; if (!(net in shared) || label < shared[net]) shared[net] = label
}

function flatten_top(top,    module, instance, p, name, way, nets, i) {
  if (!((module = side " " top) in has_body)) stop(2, "the netlist has no module " top ".")
  instance = side (++instances)
  for (p = 1; p <= length_of[module, "ports"]; p++) {
    name = items[module, "ports", p]; way = about[module, "ports", name, "direction"]
    for (i = nets_of(instance, about[module, "ports", name, "bits"], nets); i > 0; i--)
      if (way == "input") drive(nets[i], "input", "port " top " " name " " (i - 1))
      else observe("port " top " " name " " (i - 1), nets[i], way == "inout")
  }
  flatten(module, instance, top ".")
}

function flatten(module, instance, path,    c, cell, type, inner, child) {
  entered[module]
  for (c = 1; c <= length_of[module, "cells"]; c++) {
    cell = items[module, "cells", c]; type = type_of[module, cell]
    inner = ((side, type) in has_body ? side : "cells") " " type
    if (type ~ /^\$_(AND|NOT|BUF|DFFSR_PPP|DLATCHSR_PPP)_$/) add_gate(module, instance, path, cell, type)
    else if (side == "expected" && ("sum", type) in length_of) add_sum(module, instance, cell, type)
    else if (!(inner in has_body) || (module, cell) in parameters) add_box(module, instance, path, cell, type)
    else {
      child = side (++instances)
      connect(module, instance, cell, inner, child, 0); connect(module, instance, cell, inner, child, 1)
      flatten(inner, child, path cell ".")
    }
  }
  if (module !~ /^cells/) name_wires(module, instance, path)
}

function add_gate(module, instance, path, cell, type,    p, name, nets, pin) {
  for (p = 1; name = items[module, "pins of", cell, p]; p++) { nets_of(instance, wired[module, cell, name], nets); pin[name] = nets[1] }
  if (type !~ /SR/) { drive(pin["Y"], tolower(substr(type, 3, 3)), pin["A"], pin["B"]); return }
  drive(pin["Q"], "register"); register[pin["Q"]] = type
  for (name in pin) if (name != "Q") register_pin[pin["Q"], name] = pin[name]
  if (module ~ /^cells/) named[side, "instance", path] = pin["Q"]
  if (module == "expected mulsmith_delay") is_delay[pin["Q"]]
}

function add_sum(module, instance, cell, type,    child, nets, i, gate) {
  child = side (++instances)
  for (i = nets_of(instance, wired[module, cell, "x"], nets); i > 0; i--) outer[child, "x" i] = nets[i]
  for (i = nets_of(instance, wired[module, cell, "y"], nets); i > 0; i--) outer[child, "y" i] = nets[i]
  for (i = 1; split(items["sum", type, i], gate, " "); i++)
    drive(net_of(child, gate[2]), gate[3], net_of(child, gate[4]), net_of(child, gate[5]))
}

# A pin of unknown direction may drive. One that only the netlist has, on a known cell, is a supply.
function add_box(module, instance, path, cell, type,    p, name, nets, i, label, is_expected) {
  for (p = 1; p <= length_of[module, "pins of", cell]; p++) {
    name = items[module, "pins of", cell, p]
    for (i = nets_of(instance, wired[module, cell, name], nets); i > 0; i--) {
      label = "pin " path cell " " type parameters[module, cell] " " name " " (i - 1)
      is_expected = side == "expected" || ("expected", label) in sink
      if (!is_expected && !(type in declared)) stop(2, "the libraries lack " type ".")
      observe(label, nets[i], (type, name) in direction ? direction[type, name] != "input" : is_expected)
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
      if (i > n || (outputs && is_undefined(outside[i]))) continue
      if (inside[i] + 0 > 1 && !((child, inside[i]) in outer)) outer[child, inside[i]] = outside[i]
      else drive(outside[i], "buf", net_of(child, inside[i]))
    }
  }
}

function name_wires(module, instance, path,    w, name, nets, n, i, offset) {
  for (w = 1; w <= length_of[module, "netnames"]; w++) {
    name = items[module, "netnames", w]; offset = about[module, "netnames", name, "offset"]
    for (i = n = nets_of(instance, about[module, "netnames", name, "bits"], nets); i > 0; i--)
      named[side, "wire", path name (n > 1 ? "[" (offset + i - 1) "]" : "")] = nets[i]
  }
}

function pair_registers(kind,    key, word, a, b) {
  for (key in named) {
    if (!((a = named[key]) in register) || a in partner || a in is_delay) continue
    split(key, word, " ")
    if (word[1] != "expected" || word[2] != kind || !(("netlist", kind, word[3]) in named)) continue
    if (!((b = named["netlist", kind, word[3]]) in register) || b in partner || register[a] != register[b]) continue
    partner[a] = b; partner[b] = a; register_name[a] = word[3]
  }
}

# ---- Writing. A signal of miter.blif is what a net carried so many cycles ago, as in "netlist7:12@0".

function signal(net, ago,    name) {
  if (net !~ /:/) return net == "1" ? "one" : "zero"
  if (!((name = net "@" ago) in fanins)) { fanins[name]; needed[++signals] = name }
  return name
}
function free(label, ago) {
  if (ago > 0 && label in assumed) return assumed[label] ? "one" : "zero"
  if (!((label, ago) in input)) print ".inputs " (input[label, ago] = "input" (++inputs)) >"miter.blif"
  return input[label, ago]
}
function has_moved(net) { return cycles && net in register && register[net] ~ /DFF/ && !(net in partner) }
function write_gate(name, net, ago,    kind, from) {
  kind = net in driver ? driver[net] : ""
  if (kind == "and") from = signal(in_a[net], ago) " " signal(in_b[net], ago)
  else if (kind == "not" || kind == "buf") from = signal(in_a[net], ago)
  else if (kind == "input") from = free(in_a[net], ago)
  else if (net in partner) from = free(net in register_name ? net : partner[net], ago)
  else if (has_moved(net) && ago < cycles) from = signal(register_pin[net, "D"], ago + 1)
  else if (kind == "register") { unpaired++; from = free(net, ago) }
  else if (net in shared) from = free(shared[net], ago)
  else { reads_undefined[net ~ /^netlist/ ? "netlist" : "expected"]; from = free("undefined", ago) }
  print ".names " (fanins[name] = from) " " name "\n" (kind == "and" ? "11" : kind == "not" ? "0" : "1") " 1" >"miter.blif"
}
function must_equal(label, a, b) {
  print label >"pairs.list"
  print ".outputs differs" (++pairs) "\n.names " a " " b " differs" pairs "\n01 1\n10 1" >"miter.blif"
}

# Takes away what nothing reads, again and again. What is left leads to a loop.
function refuse_loops(    s, i, from, readers, unread, count, done) {
  for (s in fanins) for (i = split(fanins[s], from, " "); i > 0; i--) readers[from[i]]++
  for (s in fanins) if (!readers[s]) unread[++count] = s
  while (++done <= count)
    for (i = split(fanins[unread[done]], from, " "); i > 0; i--) if (!--readers[from[i]]) unread[++count] = from[i]
  for (s in readers) if (readers[s] && s ~ /^expected/) stop(2, "the design has a combinational loop.")
  for (s in readers) if (readers[s]) stop(10, "it has a combinational loop.")
}

END {
  # First the top modules, and then any that were taken for boxes since their instances have parameters.
  for (round = 1; round <= 2; round++) for (m = 1; m <= length_of["expected"]; m++) {
    module = "expected " (top = items["expected", m])
    if (!(module in has_body) || module in entered || top ~ /^mulsmith_(block[0-9]+|delay)$/) continue
    if (round == 2 || !(module in instantiated)) { side = "expected"; flatten_top(top); side = "netlist"; flatten_top(top) }
  }
  pair_registers("instance"); pair_registers("wire")

  print ".model miter\n.names zero\n.names one\n1" >"miter.blif"
  for (label in labels)
    if (!(("netlist", label) in sink)) missing = label
    else if (("expected", label) in sink) must_equal(label, signal(sink["expected", label], 0), signal(sink["netlist", label], 0))
    else if (label in drives && ((net = sink["netlist", label]) in driver || shared[net] != label)) stop(10, "a net has two drivers.")
  for (key in register_pin) {
    split(key, word, " "); net = word[1]; port = word[2]; source = register_pin[key]
    if (net in register_name) {
      must_equal("register " register_name[net] " " port, signal(source, 0), signal(register_pin[partner[net], port], 0))
      registers += port == "D"
    } else if (has_moved(net) && port == "C") {
      if (!clock) clock = signal(source, 0)
      must_equal("the clock of a moved register", signal(source, 0), clock)
    } else if (has_moved(net) && port != "D") must_equal("the set or reset of a moved register", signal(source, 1), "zero")
  }
  for (s = 1; s <= signals; s++) { split(needed[s], word, "@"); write_gate(needed[s], word[1], word[2] + 0) }
  print ".end" >"miter.blif"
  refuse_loops()

  if ("netlist" in reads_undefined && !("expected" in reads_undefined)) stop(10, "it reads a net that nothing drives.")
  # With a doubt, a difference that ABC finds may be one that the design allows.
  if ("expected" in reads_undefined && !("netlist" in reads_undefined)) doubt = "the design has undefined values."
  if (unpaired && !cycles) doubt = "some registers have no partner of the same name."
  if (doubt) print doubt >"doubt"
  if (missing) stop(doubt ? 2 : 10, doubt ? doubt : "it lacks " missing ".")
  if (!pairs) stop(2, "there is nothing to compare.")
  print "Compared: " pairs " signals" (registers ? ", with " registers " pairs of registers that must start out equal." : ".")
  if (cycles) print "Assumed where registers have moved: " cycles " clock cycles have passed" assumptions "."
}
