# Flattens the expected design and the netlist, and writes miter.blif, whose outputs are all 0 if the two agree.
#
# Both are cut open at ports, registers and boxes, which are cells with no known function. What these give is a free
# input, the same on both sides, and what they take must be equal. Ports and boxes are paired by name; registers by the
# name of the instance, or else of a wire at the output. Any pairing is sound if it is one to one.
#
# Where registers have moved, they have no partners. Such a register gives what it took a cycle before, as far back as
# scope.txt says, and with the inputs that it assumes. They must all have one clock, and be neither set nor reset.

function stop(code, message) { print message; stopped = 1; exit code }
function append(list, item) { items[list, ++length_of[list]] = item }

FILENAME == "scope.txt" {
  if ($1 == "cycles") cycles = $2 + 0
  if ($1 == "assume") { assumed["port" SUBSEP $2 SUBSEP $3 SUBSEP $4] = $5 + 0; assumptions = assumptions ", " $3 "[" $4 "] = " $5 }
  next
}
FILENAME == "gates.list" { append("sum" SUBSEP $1, $2 " " $3 " " $4 " " $5); next }
# Yosys writes JSON with one key to a line, indented by its depth.
!match($0, /^ *"[^"\\]*(\\.[^"\\]*)*": /) { next }
{
  depth = (index($0, "\"") - 1) / 2; value = substr($0, RLENGTH + 1); sub(/,$/, "", value)
  at[depth] = key = substr($0, 2 * depth + 2, RLENGTH - 2 * depth - 4)
  if (value ~ /^\[/) gsub(/\[|\]|[,"]/, "", value); else gsub(/^"|"$/, "", value)
}
at[1] != "modules" { next }
depth == 2 { side = substr(FILENAME, 1, length(FILENAME) - 5); module = side SUBSEP key; defined[module]; append(side, key) }
depth == 4 { if (at[3] != "attributes") append(module SUBSEP at[3], key); else if (key ~ /^(black|white)box$/) is_box[module] }
depth == 5 && at[3] != "cells" { about[module, at[3], at[4], key] = value }
depth == 5 && at[3] == "ports" && key == "direction" { direction[at[2], at[4]] = value }
depth == 5 && at[3] == "cells" && key == "type" { type_of[module, at[4]] = value; used[side, value] }
depth == 6 && at[5] == "parameters" { parameters[module, at[4]] = parameters[module, at[4]] " " key "=" value }
depth == 6 && at[5] == "port_directions" { direction[type_of[module, at[4]], key] = value }
depth == 6 && at[5] == "connections" { append(module SUBSEP at[4] SUBSEP "pins", key); wired[module, at[4], key] = value }

# A net is "0", "1", "x", or an instance's number and a net of its module.
function net_of(instance, bit) {
  if (bit ~ /^[01xz]$/) return bit == "z" ? "x" : bit
  return (instance, bit) in outer ? outer[instance, bit] : instance ":" bit
}
function drive(net, kind, a, b) {
  if (net == "x") return
  if (net in driver || net !~ /:/) stop(side_of[instances] == "netlist" ? 10 : 2, "a net has two drivers.")
  driver[net] = kind; in_a[net] = a; in_b[net] = b
}
# Boxes and inout ports may share a net. It is then known by the first of them, and each of them must see that one.
function share(net, name) { if (!(net in shared) || name < shared[net]) shared[net] = name }
function pin(instance, module, cell, name,    bits) { split(wired[module, cell, name], bits, " "); return net_of(instance, bits[1]) }

function flatten(side, module, instance, path,    c, cell, type, inner, p, name, bits, n, i, net, label) {
  entered[module]
  for (c = 1; c <= length_of[module, "cells"]; c++) {
    cell = items[module, "cells", c]; type = type_of[module, cell]
    inner = (side, type) in defined && !((side, type) in is_box) ? side SUBSEP type : "cells" SUBSEP type
    if (type == "$_AND_") drive(pin(instance, module, cell, "Y"), "and", pin(instance, module, cell, "A"), pin(instance, module, cell, "B"))
    else if (type == "$_NOT_") drive(pin(instance, module, cell, "Y"), "not", pin(instance, module, cell, "A"))
    else if (type == "$_BUF_") drive(pin(instance, module, cell, "Y"), "buffer", pin(instance, module, cell, "A"))
    else if (type ~ /^\$_(DFF|DLATCH)SR_PPP_$/) {
      drive(net = pin(instance, module, cell, "Q"), "register"); register[net] = type
      for (p = 1; name = items[module, cell, "pins", p]; p++) register_pin[net, name] = pin(instance, module, cell, name)
      if (module ~ /^cells/) named[side, "instance", path] = net
      if (module == "expected" SUBSEP "mulsmith_delay") is_delay[net]
    } else if (side == "expected" && ("sum", type) in length_of) {
      side_of[n = ++instances] = side
      for (i = split(wired[module, cell, "x"], bits, " "); i > 0; i--) outer[n, "x" i] = net_of(instance, bits[i])
      for (i = split(wired[module, cell, "y"], bits, " "); i > 0; i--) outer[n, "y" i] = net_of(instance, bits[i])
      for (i = 1; split(items["sum", type, i], bits, " "); i++) drive(net_of(n, bits[1]), bits[2], net_of(n, bits[3]), net_of(n, bits[4]))
    } else if (inner in defined && !(inner in is_box) && !((module, cell) in parameters)) {
      side_of[n = ++instances] = side
      connect(instance, module, cell, n, inner, 0); connect(instance, module, cell, n, inner, 1)
      flatten(side, inner, n, path cell ".")
    } else for (p = 1; p <= length_of[module, cell, "pins"]; p++) {
      name = items[module, cell, "pins", p]
      for (i = split(wired[module, cell, name], bits, " "); i > 0; i--) {
        label = "pin" SUBSEP path cell SUBSEP type parameters[module, cell] SUBSEP name SUBSEP (i - 1)
        sink[side, label] = net = net_of(instance, bits[i]); sinks[label]
        if (direction[type, name] == "") unknown = type
        if (direction[type, name] ~ /out/ && net ~ /:/) share(net, label)
      }
    }
  }
  if (module !~ /^cells/) for (c = 1; c <= length_of[module, "netnames"]; c++) {
    name = items[module, "netnames", c]; n = split(about[module, "netnames", name, "bits"], bits, " ")
    for (i = 1; i <= n; i++) named[side, "wire", path name (n > 1 ? "[" (about[module, "netnames", name, "offset"] + i - 1) "]" : "")] = net_of(instance, bits[i])
  }
}
# Inputs come first. An output that only repeats another port, or a constant, gets a buffer.
function connect(instance, module, cell, child, inner, outputs,    p, name, outside, inside, i, n) {
  for (p = 1; p <= length_of[inner, "ports"]; p++) {
    name = items[inner, "ports", p]
    if ((about[inner, "ports", name, "direction"] == "output") != outputs) continue
    n = split(about[inner, "ports", name, "bits"], inside, " ")
    for (i = split(wired[module, cell, name], outside, " "); i > 0; i--) {
      if (i > n) continue
      if (net_of(child, inside[i]) != child ":" inside[i]) drive(net_of(instance, outside[i]), "buffer", net_of(child, inside[i]))
      else if (!outputs || outside[i] !~ /^[xz]$/) outer[child, inside[i]] = net_of(instance, outside[i])
    }
  }
}
function flatten_top(side, top,    module, p, name, way, bits, i, label, instance) {
  if (!((module = side SUBSEP top) in defined)) stop(2, "the netlist has no module " top ".")
  side_of[instance = ++instances] = side
  for (p = 1; p <= length_of[module, "ports"]; p++) {
    name = items[module, "ports", p]; way = about[module, "ports", name, "direction"]
    for (i = split(about[module, "ports", name, "bits"], bits, " "); i > 0; i--) {
      label = "port" SUBSEP top SUBSEP name SUBSEP (i - 1)
      if (way == "input") drive(net_of(instance, bits[i]), "input", label)
      else { sink[side, label] = net_of(instance, bits[i]); sinks[label] }
      if (way == "inout") share(net_of(instance, bits[i]), label)
    }
  }
  flatten(side, module, instance, top ".")
}
function pair_registers(kind,    name, a, b) {
  for (name in named) if (index(name, "expected" SUBSEP kind) == 1 && ("netlist" substr(name, 9)) in named) {
    a = named[name]; b = named["netlist" substr(name, 9)]
    if (a in register && b in register && register[a] == register[b] && !(a in partner || b in partner || a in is_delay)) { partner[a] = b; partner[b] = a }
  }
}

function free(name, ago) {
  if (ago > 0 && name in assumed) return assumed[name] ? "one" : "zero"
  if (!((name, ago) in input)) print ".inputs " (input[name, ago] = "input" (++inputs)) >"miter.blif"
  return input[name, ago]
}
# The signal of miter.blif that a net carried so many cycles ago. Its gate is written later.
function signal(side, net, ago) {
  if (net == "0" || net == "1") return net == "1" ? "one" : "zero"
  if (!((side, net, ago) in signal_of)) { signal_of[side, net, ago] = ++signals; wanted[signals] = side SUBSEP net SUBSEP ago }
  return signal_of[side, net, ago]
}
function write_gate(s, side, net, ago,    kind, from, i, of) {
  kind = net in driver ? driver[net] : ""
  if (kind == "and") from = signal(side, in_a[net], ago) " " signal(side, in_b[net], ago)
  else if (kind == "not" || kind == "buffer") from = signal(side, in_a[net], ago)
  else if (kind == "input") from = free(in_a[net], ago)
  else if (net in partner) from = free(side == "expected" ? net : partner[net], ago)
  else if (has_moved(net) && ago < cycles) from = signal(side, register_pin[net, "D"], ago + 1)
  else if (kind == "register") { unpaired++; from = free(net, ago) }
  else if (net in shared) from = free(shared[net], ago)
  else { reads_undefined[side]; from = free("undefined", ago) }
  for (i = split(fanins[s] = from, of, " "); i > 0; i--) readers[of[i]]++
  print ".names " from " " signal(side, net, ago) "\n" (kind == "and" ? "11" : kind == "not" ? "0" : "1") " 1" >"miter.blif"
}
function has_moved(net) { return cycles && net in register && register[net] ~ /DFFSR/ && !(net in partner) }
function must_equal(a, b) { compared++; print ".outputs differs" compared "\n.names " a " " b " differs" compared "\n01 1\n10 1" >"miter.blif" }
function compare(a, b) { must_equal(signal("expected", a, 0), signal("netlist", b, 0)) }

END {
  if (stopped) exit
  # First the top modules, and then any that were taken for boxes since their instances have parameters.
  for (round = 1; round <= 2; round++) for (m = 1; m <= length_of["expected"]; m++) {
    module = "expected" SUBSEP (top = items["expected", m])
    if (module in is_box || module in entered || (round == 1 && module in used) || top ~ /^mulsmith_(block|delay)[0-9]*$/) continue
    flatten_top("expected", top); flatten_top("netlist", top)
  }
  pair_registers("instance"); pair_registers("wire")
  print ".model miter\n.names zero\n.names one\n1" >"miter.blif"
  for (label in sinks) if (("expected", label) in sink) {
    if (("netlist", label) in sink) compare(sink["expected", label], sink["netlist", label]); else missing = label
  }
  for (label in register_pin) {
    split(label, of, SUBSEP); side = side_of[of[1] + 0]
    if (of[2] != "Q" && of[1] in partner && side == "expected") { compare(register_pin[label], register_pin[partner[of[1]], of[2]]); pairs += of[2] == "D" }
    if (of[2] == "C" && has_moved(of[1])) must_equal(net = signal(side, register_pin[label], 0), clock ? clock : clock = net)
    if (of[2] ~ /[SR]/ && has_moved(of[1])) must_equal(signal(side, register_pin[label], 1), "zero")
  }
  for (s = 1; s <= signals; s++) { split(wanted[s], of, SUBSEP); write_gate(s, of[1], of[2], of[3] + 0) }
  print ".end" >"miter.blif"
  # Take away what nothing reads, again and again. What is left leads to a loop.
  for (s = 1; s <= signals; s++) if (!readers[s]) unread[++gone] = s
  for (g = 1; g <= gone; g++) for (i = split(fanins[unread[g]], of, " "); i > 0; i--) if (!--readers[of[i]]) unread[++gone] = of[i]
  for (s = 1; s <= signals; s++) if (readers[s]) { split(wanted[s], of, SUBSEP); has_loop[of[1]] }
  if ("expected" in has_loop) stop(2, "the design has a combinational loop.")
  if ("netlist" in has_loop) stop(10, "it has a combinational loop.")

  if ("netlist" in reads_undefined && !("expected" in reads_undefined)) {
    if (unknown) stop(2, "the libraries lack " unknown ", or a pin of it."); else stop(10, "it reads a net that nothing drives.")
  }
  if ("expected" in reads_undefined && !("netlist" in reads_undefined)) doubt = "the design has undefined values, for which the netlist may have any."
  if (unpaired && !cycles) doubt = "some registers have no partner of the same name."
  if (doubt) print doubt >"doubt"
  if (missing) { gsub(SUBSEP, " ", missing); stop(doubt ? 2 : 10, doubt ? doubt : "it lacks " missing ".") }
  if (!compared) stop(2, "there is nothing to compare.")
  print "Compared: " compared " signals at ports, boxes and " (pairs + 0) " pairs of registers, which must start out equal."
  if (cycles) print "Assumed where registers have moved: " cycles " clock cycles have passed" (assumptions ? " with" substr(assumptions, 2) : "") "."
}
