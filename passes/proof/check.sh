#!/bin/sh
# Usage: sh check.sh NETLIST [LIBERTY...]
#
# Proves with Yosys and its ABC that NETLIST, in Verilog or Yosys's JSON, computes what these files say:
#
#   sums.v              each sum, as arithmetic
#   expected.v          the selects, comparisons and delays around each sum
#   surroundings.json   the rest of the design
#   scope.txt           what is assumed, and what is left out
#
# hints.txt has a circuit for each sum, and is not believed. Step 1 proves by algebra that each circuit computes its
# sum. Step 2 puts the circuits in the places of the sums, and proves the result equivalent to NETLIST. The cells are
# read through the LIBERTY files, by default the copies in this folder. The three scripts are the same in every proof.
#
# Exit 0: proved. Exit 1: NETLIST differs. Exit 2: cannot tell.
# YOSYS and ABC name the programs. CPU_LIMIT is the most seconds for each of their runs, by default 600.

set -u
export LC_ALL=C
limit=${CPU_LIMIT:-600}
differs() { printf 'The netlist differs: %s\n' "$1"; exit 1; }
give_up() { printf 'Cannot tell: %s\n' "$1"; exit 2; }
failed() { tail -n 5 log; give_up "$1"; }
limited() { (ulimit -t "$1" && shift && exec "$@") </dev/null >log 2>&1; }
program() { found=$(command -v "$1") && case $found in /*) ;; *) found=$PWD/$found ;; esac && printf %s "$found"; }

[ $# -ge 1 ] || give_up 'no netlist. Usage: sh check.sh NETLIST [LIBERTY...]'
yosys=$(program "${YOSYS:-yosys}") || give_up 'there is no yosys. Set YOSYS.'
abc=$(program "${ABC:-${yosys%/*}/yosys-abc}") || give_up 'there is no yosys-abc beside yosys. Set ABC.'
proof=$(dirname -- "$0")
work=$(mktemp -d) || give_up 'there is no temporary folder.'
trap 'rm -rf "$work"' EXIT
trap 'exit 2' HUP INT TERM

# Every file is copied under a plain name, so that no name of the user's gets into a script.
copy() { [ -f "$1" ] && gzip -dcf <"$1" >"$work/$2" || give_up "cannot read $1."; }
for file in sums.v expected.v surroundings.json scope.txt hints.txt sums.awk miter.awk; do copy "$proof/$file" $file; done
copy "$1" netlist
shift
if [ $# -eq 0 ]; then
  for n in $(awk '$1 == "library" { print $2 + 0 }' "$work/scope.txt"); do set -- "$@" "$proof/cells$n.lib"; done
fi
n=100
for file; do n=$((n + 1)) && copy "$file" $n.lib; done
cd "$work" || give_up 'there is no temporary folder.'

# Step 1. &polyn prints the polynomial of a circuit's weighted outputs. A wrong circuit may keep it busy for ever.
limited "$limit" awk -f sums.awk sums.v hints.txt || failed 'sums.v or hints.txt is damaged.'
while read -r sum width extra seconds; do
  limited "$seconds" "$abc" -s -c "&r -s $sum.aig; &polyn -w -N $extra" || give_up "no polynomial for the hint of $sum."
  # Its lines are like "-2^7+2^5 * i3 * i20". With those of the negated sum, each term must come to 0 modulo 2^width.
  # awk's numbers are too short for that, so the powers of two are counted, and then added up with carries.
  cat "$sum.negated" log | awk -v width="$width" '
    /^Polynomial with/ { promised = $3; counting = 1 }
    /^[| ] ([-+]2\^[0-9]+)+( \* i-?[0-9]+)*$/ {
      lines += counting; sub(/^./, ""); digits = $1; $1 = ""
      if (/i-1/) next # That is the constant 0.
      terms[$0]
      for (; match(digits, /^[-+]2\^[0-9]+/); digits = substr(digits, RLENGTH + 1))
        count[$0, substr(digits, 4, RLENGTH - 3)] += digits ~ /^-/ ? -1 : 1
    }
    END {
      for (term in terms) for (carry = place = 0; place < width; place++) {
        carry += count[term, place]; if (carry % 2) exit 1; carry /= 2
      }
      if (counting && lines == promised) print "equal"
    }' | grep -qx equal || give_up "the hint of $sum does not compute it."
done <sums.list

# Step 2. Yosys makes ANDs, NOTs and registers of the cells, of what is expected, and of the netlist.
for file in *.lib; do
  # Cells that some Yosys misreads or refuses are left out here, and so become boxes below.
  awk 'function flush() { if (!odd) for (i = 1; i <= n; i++) print line[i]; n = odd = 0 }
    /^[ \t]*cell *\(/ { flush() }
    /three_state"? *:|direction *: *"?inout|(^|[^_a-z])(bus|bundle|statetable|ff_bank|latch_bank) *\(/ { odd = 1 }
    { line[++n] = $0 }
    END { if (odd) print "}"; flush() }' "$file" >"$file.plain" || give_up 'cannot read a library.'
  echo "read_liberty -nooverwrite -ignore_miss_func -ignore_miss_data_latch $file.plain" >>cells.ys
done
for file in *.lib; do echo "read_liberty -nooverwrite -lib $file" >>cells.ys; done
echo 'read_json surroundings.json; read_verilog expected.v; proc' >expected.ys
case $(head -c 99 netlist | tr -d ' \t\r\n') in
  '{'*) echo 'read_json netlist' >netlist.ys ;;
  *) echo 'read_verilog netlist; proc' >netlist.ys ;;
esac
for side in cells expected netlist; do
  echo 'techmap t:* t:$tribuf %d; dffunmap; dfflegalize -cell $_DFFSR_PPP_ 01 -cell $_DLATCHSR_PPP_ 01' >>$side.ys
  echo "aigmap; write_json $side.json" >>$side.ys
  limited "$limit" "$yosys" -q -s $side.ys && [ -s $side.json ] || failed "Yosys cannot read the $side."
done

# miter.awk pairs up the signals that must be equal, and ABC proves that no pair can differ.
limited "$limit" awk -f miter.awk scope.txt gates.list cells.json expected.json netlist.json
case $? in
  0) mv log summary ;;
  10) differs "$(cat log)" ;;
  *) failed 'the netlist cannot be compared with what is expected.' ;;
esac
sweep='strash; &get; &fraig -x -C 10; &put; ifraig -C 1000; write_aiger swept.aig'
limited "$limit" "$abc" -s -c "read_blif miter.blif; $sweep; orpos; iprove; write_status status" ||
  failed "ABC failed, or did not finish in $limit s. CPU_LIMIT gives it longer."
case $(head -n 1 status 2>&1) in
  snl_UNSAT*) ;;
  snl_SAT*)
    [ ! -f doubt ] || give_up "$(cat doubt)"
    # The header of swept.aig has a line for each pair, which is 0 if the sweep proved it.
    open=$(sed 1d swept.aig | head -n "$(grep -c '' pairs.list)" | paste - pairs.list | grep -v '^0' | cut -f 2 | sort)
    differs "$(printf 'for some inputs, a value is wrong. The first that are not proved right:\n%s' "$open" | head -n 6)" ;;
  *) failed 'ABC gave no verdict.' ;;
esac

[ -s sums.list ] || ! sed -n 's/^uncovered //p' scope.txt | grep . || give_up 'this proof covers none of the sums.'
echo 'Proved: through the functions of its cells, the netlist computes what expected.v and surroundings.json say,'
echo 'with these sums in them:'
grep -v '^//' sums.v
cat summary
sed -n 's/^uncovered /Not covered, and taken as it was built: /p; s/^limit /Not proved here: /p' scope.txt || exit 2
