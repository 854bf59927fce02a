# For OpenLane 1. In a design's configuration, set SYNTH_SCRIPT to this file.
# It runs OpenLane's own script, with the pass just before `alumacc`. MULSMITH_ARGS adds flags.

source [file join [file dirname [info script]] .. flow.tcl]

# `yosys -import` leaves these two alone, so OpenLane's script calls them in place of Yosys's.
proc flatten {} {
  set ::mulsmith::flattened 1
  ::mulsmith::flatten_for_pass
}

proc alumacc {} {
  namespace eval ::mulsmith {
    yosys share
    yosys opt_clean
    run_in_flow [list \
      -liberty [setting LIB_SYNTH] \
      -lef [file_setting TECH_LEF] \
      -driver [lindex [split [setting SYNTH_DRIVING_CELL] /] 0] \
      -load [setting OUTPUT_CAP_LOAD] \
      -flow-sdc [file_setting PNR_SDC_FILE BASE_SDC_FILE] \
      -flow-period [setting CLOCK_PERIOD] \
      -report [list [setting synth_report_prefix].mulsmith.json]]
    if {[info exists flattened]} { yosys flatten }
  }
  yosys alumacc
}

source $::env(SCRIPTS_DIR)/yosys/synth.tcl
