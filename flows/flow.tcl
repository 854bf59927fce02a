# What the hooks of the flows that are written in Tcl share.

source [file join [file dirname [info script]] .. passes mulsmith.tcl]

namespace eval ::mulsmith {
  # A variable of the flow, or nothing.
  proc setting {name} {
    if {[info exists ::env($name)]} { return [string trim $::env($name)] }
  }

  # The path in the first of these variables that is set, as a list, since it may hold blanks.
  proc file_setting {args} {
    foreach name $args {
      if {[setting $name] ne ""} { return [list [setting $name]] }
    }
  }

  # Runs one part of the script that `mulsmith synth` and the other hooks run too.
  proc prepare {part} {
    variable package
    call script [file join $package passes prepare.ys] $part
  }

  proc flatten_for_pass {} {
    prepare before_flatten
    yosys flatten
  }

  # `lists` gives each flag a list of values, which may be empty. The user's MULSMITH_ARGS come last, and so win.
  proc run_in_flow {lists} {
    prepare before_pass
    set words -flow-defaults
    dict for {flag values} $lists {
      foreach value $values { lappend words $flag $value }
    }
    ::mulsmith {*}$words {*}[setting MULSMITH_ARGS] *
    prepare after_pass
  }
}
