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

  # Flattens all but the modules whose attributes steer the pass, since flattening would lose those.
  proc flatten_for_pass {} {
    yosys setattr -mod -set keep_hierarchy 1 -set held_for_mulsmith 1 A:mulsmith_* A:keep_hierarchy %d
    yosys flatten
  }

  # Shows the pass the operand bits that masks hold constant, also behind registers.
  proc narrow_operands {} {
    yosys opt_expr -fine {t:$and} {t:$or} {t:$xor} {t:$not}
    yosys opt -fast -nodffe -nosdff
    yosys wreduce
    yosys opt_clean
  }

  # `lists` gives each flag a list of values, which may be empty. The user's MULSMITH_ARGS come last, and so win.
  proc run_in_flow {lists} {
    narrow_operands
    set words -flow-defaults
    dict for {flag values} $lists {
      foreach value $values { lappend words $flag $value }
    }
    ::mulsmith {*}$words {*}[setting MULSMITH_ARGS] *
    yosys setattr -mod -unset keep_hierarchy -unset held_for_mulsmith A:held_for_mulsmith
  }
}
