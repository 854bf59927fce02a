# The hook for SiliconCompiler, which `use_mulsmith` makes the script of the synthesis task.
# It takes its conditions from the project's manifest, and runs the flow's own script with the hook.

source ./sc_manifest.tcl
source [file join [file dirname [info script]] .. flow.tcl]

namespace eval ::mulsmith::siliconcompiler {
  namespace path ::mulsmith

  proc manifest {args} {
    if {[sc_cfg_exists {*}$args]} { return [sc_cfg_get {*}$args] }
  }

  # Each once, in order, with the filesets that they depend on. `filesets` has pairs of a library and a fileset.
  proc files_in {filesets type} {
    set found {}
    foreach pair $filesets {
      foreach file [sc_cfg_get_fileset {*}$pair $type] { dict set found $file {} }
    }
    return [dict keys $found]
  }

  proc filesets_of {library names} {
    if {[llength $names] > 0} { return [sc_get_filesets -library $library -filesets $names] }
  }

  proc liberty_files {libraries corners} {
    set filesets {}
    foreach library $libraries {
      foreach corner $corners {
        set names [manifest library $library asic libcornerfileset $corner [manifest asic delaymodel]]
        lappend filesets {*}[filesets_of $library $names]
      }
    }
    return [files_in $filesets liberty]
  }

  proc setup_scenarios {} {
    return [lmap name [dict keys [manifest constraint timing scenario]] {
      if {"setup" ni [manifest constraint timing scenario $name check]} continue
      set name
    }]
  }

  proc corners {libraries} {
    set corners {}
    foreach name [setup_scenarios] {
      lappend corners {*}[corner $name [liberty_files $libraries [manifest constraint timing scenario $name libcorner]]]
    }
    return $corners
  }

  proc lef_files {libraries} {
    set kit [manifest asic pdk]
    set filesets [filesets_of $kit [manifest library $kit pdk aprtechfileset openroad]]
    foreach library $libraries {
      lappend filesets {*}[filesets_of $library [manifest library $library asic aprfileset]]
    }
    return [files_in $filesets lef]
  }

  # What the flow keeps from ABC.
  proc excluded_cells {library} {
    return [concat {*}[lmap group {dontuse hold clkbuf clkgate clklogic} { manifest library $library asic cells $group }]]
  }

  # One for each timing mode in which setup is checked. A mode has the design's files and its own.
  proc sdc_files {} {
    set modes [lsort -unique [lmap name [setup_scenarios] { manifest constraint timing scenario $name mode }]]
    set joined {}
    foreach mode [expr {[llength $modes] > 0 ? $modes : {{}}}] {
      set filesets [sc_get_filesets]
      foreach pair [manifest constraint timing mode $mode sdcfileset] { lappend filesets {*}[filesets_of {*}$pair] }
      set files [files_in $filesets sdc]
      if {[llength $files] > 1} { set files [list [join_sdc $files inputs/mulsmith_[llength $joined].sdc]] }
      lappend joined {*}$files
    }
    return $joined
  }

  proc join_sdc {files path} {
    set joined [open $path w]
    foreach file $files { puts $joined [list source $file] }
    close $joined
    return [file normalize $path]
  }

  proc task_setting {name} {
    if {[sc_cfg_tool_task_exists var $name]} { return [sc_cfg_tool_task_get var $name] }
  }

  # The flow maps to its main library alone. The others hold macros and pads.
  set main [list [manifest asic mainlib]]
  set others [lsearch -all -inline -not -exact [manifest asic asiclib] [lindex $main 0]]
  set switches -no-preset-dont-use
  if {[task_setting flatten] eq "auto"} { lappend switches -flow-flattens-later }
  if {[string is true -strict [task_setting autoname]]} { lappend switches -flow-names-registers }
  set ::env(MULSMITH_ARGS) [concat [setting MULSMITH_ARGS] [split [setting MULSMITH_WORDS] \n]]
  attach [list \
    -liberty [liberty_files $main [task_setting synthesis_corner]] \
    -flow-macros [liberty_files $others [task_setting synthesis_corner]] \
    -flow-corner [corners [concat $main $others]] \
    -flow-lef [lef_files [concat $main $others]] \
    -dont-use [excluded_cells [lindex $main 0]] \
    -driver [task_setting abc_constraint_driver] \
    -load [task_setting abc_constraint_load] \
    -flow-sdc [sdc_files] \
    -flow-period [lmap period [task_setting abc_clock_period] { string cat $period ps }] \
    -report [list [file normalize reports/mulsmith.json]]] {*}$switches
}

if {[::mulsmith::setting MULSMITH_FLOW_SCRIPT] ne ""} {
  source $::env(MULSMITH_FLOW_SCRIPT)
} else {
  source [file join [sc_cfg_tool_task_get refdir] sc_synth_asic.tcl]
}
