# mulsmith.mk has Yosys run this before the flow's SYNTH_SCRIPT.

source [file join [file dirname [info script]] conditions.tcl]

namespace eval ::mulsmith::orfs {
  attach_to_flow {*}[if {[setting SYNTH_HIERARCHICAL] eq "1"} { list -flow-flattens-later }]
}

# The design is not read yet. `yosys -import` leaves this alone, so the script calls it in place of Yosys's.
proc synth {args} {
  ::mulsmith::orfs::mark_modules SYNTH_RETIME_MODULES mulsmith_retime
  yosys synth {*}$args
}
