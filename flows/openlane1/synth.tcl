# For OpenLane 1. In a design's configuration, set SYNTH_SCRIPT to this file.
# It runs OpenLane's own script with the hook. MULSMITH_ARGS adds flags.

source [file join [file dirname [info script]] .. flow.tcl]

namespace eval ::mulsmith {
  # The flow repairs timing at these corners too, unless it is told not to.
  set corners {}
  foreach {name variable} {slowest LIB_SLOWEST fastest LIB_FASTEST} {
    if {[setting RSZ_MULTICORNER_LIB] eq "0" || [setting $variable] eq ""} continue
    lappend corners {*}[corner $name [concat [setting $variable] [setting EXTRA_LIBS]]]
  }
  set switches {}
  foreach {variable flag} {SYNTH_NO_FLAT -flow-maps-twice SYNTH_AUTONAME -flow-autoname} {
    if {[string is true -strict [setting $variable]]} { lappend switches $flag }
  }
  # Older names, which the flow still offers to SDC files.
  set variables {}
  foreach {old new} {
    SYNTH_MAX_FANOUT MAX_FANOUT_CONSTRAINT SYNTH_CAP_LOAD OUTPUT_CAP_LOAD SYNTH_MAX_TRAN MAX_TRANSITION_CONSTRAINT
  } {
    if {[setting $new] ne ""} { lappend variables $old=[setting $new] }
  }
  # LIB_SYNTH lacks the cells that the kit excludes.
  attach [list \
    -liberty [setting LIB_SYNTH] \
    -flow-macros [setting EXTRA_LIBS] \
    -flow-corner $corners \
    -flow-lef [concat [file_setting TECH_LEF] [setting CELLS_LEF]] \
    -driver [lindex [split [setting SYNTH_DRIVING_CELL] /] 0] \
    -load [setting OUTPUT_CAP_LOAD] \
    -flow-sdc [concat [file_setting PNR_SDC_FILE BASE_SDC_FILE] [file_setting SIGNOFF_SDC_FILE]] \
    -flow-variable $variables \
    -flow-period [setting CLOCK_PERIOD] \
    -report [list [setting synth_report_prefix].mulsmith.json]] \
    -no-preset-dont-use -flow-trims-library {*}$switches
}

source $::env(SCRIPTS_DIR)/yosys/synth.tcl
