# What both hooks for OpenROAD-flow-scripts take from its variables.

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

  # Those that the flow has generated, at all corners alike.
  proc memory_libraries {} {
    if {[setting AUTO_MEMORIES] ne "1"} return
    set files [lsort [glob -nocomplain -directory [file join [setting RESULTS_DIR] memories] *.lib]]
    return [lsearch -all -inline -not $files *_pre_layout.lib]
  }

  # The flow reads a platform's derate.tcl after the design's constraints.
  proc constraints {} {
    set derate [file join [setting PLATFORM_DIR] derate.tcl]
    if {[setting SDC_FILE] eq "" || [setting PLATFORM_DIR] eq "" || ![file isfile $derate]} {
      return [file_setting SDC_FILE]
    }
    set both [file join [setting OBJECTS_DIR] sdc_and_derate.sdc]
    set file [open $both w]
    foreach path [list [setting SDC_FILE] $derate] { puts $file [list source [file normalize $path]] }
    close $file
    return [list $both]
  }

  # `args` are more flags.
  proc attach_to_flow {args} {
    set corners {}
    set warnings {}
    foreach name [setting CORNERS] {
      set variable [string toupper $name]_LIB_FILES
      if {[setting $variable] eq ""} {
        lappend warnings "the corner $name is not timed: $variable is not set."
      } else {
        lappend corners {*}[corner $name [concat [setting $variable] [memory_libraries]]]
      }
    }
    if {[setting REPORTS_DIR] ne ""} { file mkdir [setting REPORTS_DIR] }
    attach [list \
      -liberty [setting LIB_FILES] \
      -flow-macros [memory_libraries] \
      -flow-corner $corners \
      -flow-lef [concat [file_setting TECH_LEF] [setting SC_LEF]] \
      -dont-use [setting DONT_USE_CELLS] \
      -driver [setting ABC_DRIVER_CELL] \
      -load [output_load] \
      -carries [if {[setting SYNTH_OPERATIONS_ARGS] eq ""} { list kogge-stone }] \
      -flow-sdc [constraints] \
      -flow-period [clock_period] \
      -flow-warning $warnings \
      -report [list [file join [setting REPORTS_DIR] synth_mulsmith.json]]] \
      -no-preset-dont-use -flow-names-registers {*}$args
  }

  # Sets an attribute on the modules that a variable lists. read_slang puts the instance's path after a module's name.
  proc mark_modules {variable attribute} {
    foreach module [setting $variable] { yosys setattr -mod -set $attribute 1 $module "$module\\\$*" }
  }
}
