# What the hooks of the flows that are written in Tcl share.

source [file join [file dirname [info script]] .. passes mulsmith.tcl]

namespace eval ::mulsmith {
  # The pipe to the hook's program. src/commands/hook/flow-yosys.ts says what goes through it.
  variable hook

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

  # The values of -flow-corner for one corner.
  proc corner {name files} {
    return [lmap file $files { string cat $name = $file }]
  }

  # From now on the hook is told of each Yosys command, and adds the pass, closure and the check to the script.
  # `lists` gives each flag a list of values, which may be empty, and `args` are more words. The user's
  # MULSMITH_ARGS come last, and so win.
  proc attach {lists args} {
    variable program
    variable hook
    set words $args
    dict for {flag values} $lists {
      foreach value $values { lappend words $flag $value }
    }
    if {[catch { open |[list [find_node] $program yosys-hook 2>@stderr] r+ } hook]} {
      return -code error "mulsmith: $hook\n  Put Node 20 or later on PATH, or name it in MULSMITH_NODE."
    }
    fconfigure $hook -translation lf -buffering line
    rename ::yosys ::mulsmith::yosys_itself
    proc ::yosys {args} {
      if {[::mulsmith::announce $args] eq "proceed"} { uplevel 1 [list ::mulsmith::yosys_itself {*}$args] }
    }
    announce [list {*}$words {*}[setting MULSMITH_ARGS]]
  }

  proc detach {} {
    variable hook
    rename ::yosys {}
    rename ::mulsmith::yosys_itself ::yosys
    close $hook
  }

  # Sends words to the hook, runs the commands that it asks for, and gives its answer.
  proc announce {words} {
    variable hook
    puts $hook [lmap word $words { string cat x [binary encode hex [bytes_of $word]] }]
    while {[gets $hook line] >= 0} {
      if {[lindex $line 0] ne "run"} { return $line }
      yosys_itself {*}[lmap word [lrange $line 1 end] {
        encoding convertfrom utf-8 [binary decode hex [string range $word 1 end]]
      }]
      puts $hook ""
    }
    return -code error "mulsmith has failed, as it says above."
  }
}
