# Reads sums.v and then hints.txt, and refuses any line that is not of the forms below. For each sum, it writes
#
#   SUM.negated   the polynomial of minus the sum, over the bits of x, in the form in which ABC prints one
#   SUM.aig       the hint's circuit for ABC, gate by gate in the same order
#   gates.list    the same circuit for miter.awk, a gate to a line
#   sums.list     its name, its width, how many more outputs the circuit has, and seconds for ABC
#
# Those further outputs weigh 2^width each. They stand for the carries that the circuit drops, and cannot change the sum.

function refuse() { print FILENAME ", line " FNR ": " $0; refused = 1; exit 2 }

# Makes factor f a list of terms: a sign, a power of two, and a bit of x or -1 for none.
function add(f, sign, power, bit) { n = ++size[f]; signs[f, n] = sign; powers[f, n] = power; bits[f, n] = bit }
function read_factor(f, text,    parts, part, range, place, sign, i, top) {
  size[f] = place = 0
  for (part = split(text, parts, ", "); part > 0; part--) {
    if (parts[part] ~ /^1'b[01]$/) range[2] = range[3] = -1
    else if (parts[part] !~ /^~?x\[[0-9]+:[0-9]+\]$/ || !split(parts[part], range, /\[|:|\]/)) refuse()
    if ((top = range[2] + 0) >= inputs[sum] || top < range[3] + 0) refuse()
    for (i = range[3] + 0; i <= top; i++) {
      sign = part == 1 && i == top ? -1 : 1
      if (parts[part] ~ /^(~|1'b1)/) add(f, sign, place, -1)
      if (i >= 0) add(f, parts[part] ~ /^~/ ? -sign : sign, place, i)
      place++
    }
  }
}

BEGIN { factor = "\\$signed\\(\\{[^{}]+\\}\\)"; printf "" >"sums.list"; printf "" >"gates.list" }
/^(\/\/.*)?$/ { next }

FILENAME == "sums.v" {
  if ($0 ~ /^module mulsmith_sum[0-9]+ \(input \[[0-9]+:0\] x, output \[[0-9]+:0\] y\); assign y =$/ && !open) {
    if ((sum = $2) in width) refuse()
    inputs[sum] = substr($4, 2) + 1; width[sum] = substr($7, 2) + 1; open = 1
    printf "" >(sum ".negated")
  } else if ($0 ~ "^  [-+] \\(" factor "( \\* " factor ")?( << [0-9]+)?\\)$" && open) {
    shift = $(NF - 1) == "<<" ? $NF + 0 : 0
    read_factor(2, split($0, texts, /[{}]/) > 3 ? texts[4] : "1'b0, 1'b1"); read_factor(1, texts[2])
    for (i = 1; i <= size[1]; i++) for (j = 1; j <= size[2]; j++) {
      low = bits[1, i]; high = bits[2, j]
      if (low > high) { low = high; high = bits[1, i] }
      sign = ($1 == "+") == (signs[1, i] == signs[2, j]) ? "-" : "+"
      term = (low >= 0 && low < high ? " * i" low : "") (high >= 0 ? " * i" high : "")
      print "  " sign "2^" (powers[1, i] + powers[2, j] + shift) term >(sum ".negated")
    }
  } else if ($0 == "; endmodule" && open) { open = 0; close(sum ".negated") }
  else refuse()
  next
}

# hints.txt. A literal is twice a node, plus one for its complement. Node 0 is false; the bits of x and then the ANDs
# follow. Literals are kept as numbers, so that "07" and "7" are one net for miter.awk, as they are for ABC.
function put_aiger(number) {
  for (; number > 127; number = int(number / 128)) printf "%c", 128 + number % 128 >file
  printf "%c", number >file
}
/^circuit [a-z_0-9]+$/ && $2 in width && !($2 in done) { sum = $2; nodes = inputs[sum]; outputs = 0; hinted = 1; next }
hinted && /^and [0-9]+ [0-9]+$/ && $2 < 2 * nodes + 2 && $3 < $2 + 0 { first[++nodes] = +$2; second[nodes] = +$3; next }
hinted && /^output [0-9]+$/ && $2 < 2 * nodes + 2 { output[outputs++] = +$2; next }
hinted && $0 == "end" && outputs >= width[sum] {
  file = sum ".aig"; done[sum]; hinted = 0
  print "aig", nodes, inputs[sum], 0, outputs, nodes - inputs[sum] >file
  for (i = 0; i < outputs; i++) print output[i] >file
  for (i = 1; i <= nodes; i++) {
    if (i > inputs[sum]) { put_aiger(2 * i - first[i]); put_aiger(first[i] - second[i]) }
    print sum, 2 * i, (i > inputs[sum] ? "and " first[i] " " second[i] : "buf x" i) >"gates.list"
    print sum, 2 * i + 1, "not", 2 * i >"gates.list"
  }
  for (i = 1; i <= width[sum]; i++) print sum, "y" i, "buf", output[i - 1] >"gates.list"
  print sum, width[sum], outputs - width[sum], 5 + int(nodes / 5000) >"sums.list"
  close(file)
  next
}
{ refuse() }

END { if (!refused) for (sum in width) if (!(sum in done)) { print "there is no hint for " sum; exit 2 } }
