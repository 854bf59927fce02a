# The hook for OpenROAD-flow-scripts. In a design's config.mk:
#
#     export SYNTH_CANONICALIZE_TCL := $(shell mulsmith path orfs)
#
# MULSMITH_ARGS adds flags, which win over those made here.

source [file join [file dirname [info script]] .. flow.tcl]

namespace eval ::mulsmith::orfs {
  namespace path ::mulsmith

  proc first_match {pattern path} {
    set file [open $path rb]
    try {
      set is_packed [expr {[read $file 2] eq "\x1f\x8b"}]
      seek $file 0
      if {$is_packed} { zlib push gunzip $file }
      while {[gets $file line] >= 0} {
        if {[regexp $pattern $line -> found]} { return $found }
      }
    } finally { close $file }
  }

  # For when the SDC file cannot be read.
  # ABC_CLOCK_PERIOD_IN_PS is the SDC file's number, in the library's unit, unless a platform or design has set it.
  proc clock_period {} {
    set period [setting ABC_CLOCK_PERIOD_IN_PS]
    if {![string is double -strict $period] || $period <= 0} return
    if {[file isfile [setting SDC_FILE]]} {
      set in_sdc [first_match {(?:^set\s+clk_period|-period)\s+(\S+)} [setting SDC_FILE]]
      if {$in_sdc != $period} { return ${period}ps }
    }
    set unit [first_match {^\s*time_unit\s*:\s*"?\s*([0-9.]+\s*[a-z]s)} [lindex [setting LIB_FILES] 0]]
    if {![regexp {([0-9.]+)\s*(.s)} $unit -> scale suffix]} { return ${period}ns }
    return [expr {$period * $scale}]$suffix
  }

  # Some platforms give ABC_LOAD_IN_FF in pF. No gate's input is as small as a tenth of a fF.
  proc output_load {} {
    set load [setting ABC_LOAD_IN_FF]
    if {$load ne ""} { return $load[expr {$load < 0.1 ? "pF" : "fF"}] }
  }

  # What the flow would flatten next is flattened now, so that constants and timing reach the multipliers.
  proc flatten_as_the_flow_does {} {
    if {[setting SYNTH_HIERARCHICAL] ne "0" || [setting SYNTH_CHECKPOINT] ne ""} return
    foreach module [setting SYNTH_KEEP_MODULES] {
      yosys setattr -mod -set keep_hierarchy 1 $module "$module\\\$*"
    }
    if {[setting SYNTH_HIER_SEPARATOR] ne ""} { yosys scratchpad -set flatten.separator [setting SYNTH_HIER_SEPARATOR] }
    flatten_for_pass
  }

  proc abc_script {} {
    set script [file join [setting SCRIPTS_DIR] [expr {[setting ABC_AREA] eq "1" ? "abc_area" : "abc_speed"}].script]
    if {[file isfile $script]} { return [list $script] }
  }

  # The flow silences Yosys's log, and keeps what comes on standard output.
  set ::mulsmith::log_flags {-stdout -nolog}

  yosys proc
  foreach module [setting SYNTH_RETIME_MODULES] { yosys setattr -mod -set mulsmith_retime 1 $module "$module\\\$*" }
  flatten_as_the_flow_does
  # The start of `synth`, short of the steps that would turn the multipliers into gates.
  foreach step {opt_expr opt_clean {opt -nodffe -nosdff} wreduce peepopt opt_clean share opt_clean} { yosys {*}$step }
  if {[setting REPORTS_DIR] ne ""} { file mkdir [setting REPORTS_DIR] }
  run_in_flow [list \
    -liberty [setting LIB_FILES] \
    -lef [file_setting TECH_LEF] \
    -dont-use [setting DONT_USE_CELLS] \
    -driver [setting ABC_DRIVER_CELL] \
    -load [output_load] \
    -abc-script [abc_script] \
    -adder-map [file_setting ADDER_MAP_FILE] \
    -carries [if {[setting SYNTH_OPERATIONS_ARGS] eq ""} { list kogge-stone }] \
    -flow-sdc [file_setting SDC_FILE] \
    -flow-period [clock_period] \
    -report [list [file join [setting REPORTS_DIR] synth_mulsmith.json]]]
}
