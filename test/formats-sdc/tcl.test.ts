import { execa } from 'execa';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { controlCommands } from '../../src/formats/sdc/tcl/control.js';
import { dataCommands } from '../../src/formats/sdc/tcl/data.js';
import { Interpreter } from '../../src/formats/sdc/tcl/interpreter.js';
import { joinList, splitList } from '../../src/formats/sdc/tcl/syntax.js';
import { needsTool } from '../support/needs.js';

function evaluate(script: string) {
  const tcl = new Interpreter((name) => expect.unreachable(name));
  tcl.define({ ...controlCommands(tcl), ...dataCommands(tcl) });
  return tcl.run(script, 1);
}

const SCRIPTS = [
  ['expr 5 / 2', '2'],
  ['expr -5 / 2', '-3'],
  ['expr 5 / 2.0', '2.5'],
  ['expr {2 * 1.5}', '3.0'],
  ['expr {1 + 2 * 3 ** 2 - (4 << 1) % 5}', '16'],
  ['expr {-2 ** 2}', '4'],
  ['expr {1e3 + .5}', '1000.5'],
  ['expr {max(1, 2.5) + int(3.9) + round(-2.5) + abs(-1) + double(1) / 2}', '4.0'],
  ['expr {[info exists unknown] ? $unknown : 80}', '80'],
  ['expr {0 && $unknown || "a" eq "a"}', '1'],
  ['expr {"b" in {a b} && 2 <= 2.0 && "x" != "y" && !(1 > 2)}', '1'],
  ['set a(x) 3; set k x; set b "<$a($k)${k}y\\$[set k]>"', '<3xy$x>'],
  ['set a \\\n  {1 {2 3} "4 5"}; lindex $a 1 end', '3'],
  ['set a 1 ;# set a 2 \\\nset a 3\nset a', '1'],
  ['list {*}{a b} {c d} {} {e[0]}', 'a b {c d} {} {e[0]}'],
  ['lreplace {a b c} 1 1', 'a c'],
  ['lreplace {a b c} -1 -1 x', 'x a b c'],
  ['lrange {a b c d} 1 end-1', 'b c'],
  ['lsearch -inline -all -not -exact {a b a c} a', 'b c'],
  ['list [lsearch {ab cd} c*] [lsearch {ab} x] [llength [concat {a b} c]]', '1 -1 3'],
  ['join [split a/b//c /] +', 'a+b++c'],
  ['set s 0; foreach {i j} {1 2 3 4 5 6} { if {$i == 3} continue; incr s [expr {$i * $j}] }; set s', '32'],
  ['for {set i 0} {$i < 9} {incr i} { if {$i > 2} then break; lappend l $i }; set l', '0 1 2'],
  ['set i 0; while {$i < 3} { append t $i; incr i }; set t', '012'],
  ['if 0 { set r a } elseif {no} { set r b } else { set r c }', 'c'],
  ['if 0 { set r a } elseif 1 { set r b } else { set r c }', 'b'],
  ['set g 5; proc f {a {b 2} args} { global g; return [expr {$a + $b + $g + $::g + [llength $args]}] }; f 1', '13'],
  ['list [catch { error x } why] [catch { set v 1 } v] $v', '1 0 1'],
  [
    'list [string match -nocase A* abc] [string range hello 1 end-1] [string trim { x }] [string first l hello]',
    '1 ell x 2',
  ],
  ['format {%s_%02d %.2f%%} a 3 1.5', 'a_03 1.50%'],
  ['file join [file dirname a/b/c.sdc] d.sdc', 'a/b/d.sdc'],
];

test.each(SCRIPTS)('%s', (script, result) => expect(evaluate(script)).toBe(result));

test.runIf(needsTool('tclsh'))('tclsh gives the same results', async () => {
  const input = SCRIPTS.map(([script]) => `puts [[interp create] eval ${joinList([script])}]\n`).join('');
  const { stdout } = await execa('tclsh', { input });
  expect(stdout.split('\n')).toEqual(SCRIPTS.map(([, result]) => result));
});

test('any elements survive being made a list', () => {
  const element = fc.string({ unit: fc.constantFrom(...'ab {}[]$;"\\\n\t\r') });
  fc.assert(
    fc.property(fc.array(element), (elements) => void expect(splitList(joinList(elements))).toEqual(elements)),
    { seed: 1, numRuns: 1000 },
  );
});
