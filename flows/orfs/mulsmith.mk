# For OpenROAD-flow-scripts, whichever way it synthesises. In a design's config.mk:
#
#     include $(shell mulsmith path orfs-make)

MULSMITH_HOOKS := $(dir $(abspath $(lastword $(MAKEFILE_LIST))))
export MULSMITH_IN_NEXT_STEP = $(if $(filter 1,$(SYNTH_USE_SYN)),0,1)

# Yosys runs a Tcl file among its arguments before its script, so any SYNTH_SCRIPT stays as it is.
do-yosys: override YOSYS_FLAGS += $(if $(filter 1,$(MULSMITH_IN_NEXT_STEP)),$(MULSMITH_HOOKS)synth.tcl)

# OpenROAD's own synthesis (SYNTH_USE_SYN=1) has no hook, but takes instantiated library cells. So the flow's first Yosys
# step runs before it, with the pass, and it reads that step's result as Verilog in place of the sources.

.PHONY: mulsmith-verilog
mulsmith-verilog:
	$(if $(filter 1,$(SYNTH_USE_SYN)),$(UNSET_AND_MAKE) do-mulsmith-verilog)

.PHONY: do-mulsmith-verilog
do-mulsmith-verilog: export SYNTH_CANONICALIZE_TCL = $(MULSMITH_HOOKS)mulsmith.tcl
do-mulsmith-verilog: do-yosys-canonicalize
	$(YOSYS_EXE) -q -p 'chformal -remove; delete t:$$print' -b 'verilog -noattr' \
		-o $(RESULTS_DIR)/1_1_mulsmith.v -f rtlil $(RESULTS_DIR)/1_1_yosys_canonicalize.rtlil

do-1_synth: mulsmith-verilog
do-1_synth: override export VERILOG_FILES = $(RESULTS_DIR)/1_1_mulsmith.v
do-1_synth: override export VERILOG_TOP_PARAMS =
