# The pass alone, in the first Yosys step of OpenROAD-flow-scripts. mulsmith.mk also finishes and checks the netlist.
# In a design's config.mk:
#
#     export SYNTH_CANONICALIZE_TCL := $(shell mulsmith path orfs)
#
# MULSMITH_ARGS adds flags, which win over those made here.

# With both lines in a config.mk, the other hook does it all.
if {[info exists ::env(MULSMITH_IN_NEXT_STEP)] && $::env(MULSMITH_IN_NEXT_STEP)} return

source [file join [file dirname [info script]] conditions.tcl]

namespace eval ::mulsmith::orfs {
  # The flow purges wires next. Once registers are cells, that would drop the wires that they are to be named after.
  # So it is done now, while the design is as the flow would find it.
  yosys opt_clean -purge
  if {[info commands ::opt_clean] ne ""} {
    proc ::opt_clean {args} { yosys opt_clean }
  }

  mark_modules SYNTH_RETIME_MODULES mulsmith_retime
  # What the flow would flatten next is flattened now, so that constants and timing reach the multipliers.
  set flatten {}
  if {[setting SYNTH_HIERARCHICAL] eq "0" && [setting SYNTH_CHECKPOINT] eq ""} {
    set flatten -flatten
    mark_modules SYNTH_KEEP_MODULES keep_hierarchy
    if {[setting SYNTH_HIER_SEPARATOR] ne ""} { yosys scratchpad -set flatten.separator [setting SYNTH_HIER_SEPARATOR] }
  }
  # No closure follows, so the logic around the sums is timed as the flow's own script maps it, slow as that is.
  set script [file join [setting SCRIPTS_DIR] [expr {[setting ABC_AREA] eq "1" ? "abc_area" : "abc_speed"}].script]
  set mapping [if {[file isfile $script]} { list -abc-script $script }]
  foreach file [file_setting ADDER_MAP_FILE] { lappend mapping -adder-map $file }
  attach_to_flow -flow-pass-only {*}$mapping
  yosys synth {*}$flatten -run coarse:fine
  detach
}
