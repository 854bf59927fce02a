# For OpenROAD-flow-scripts, whichever way it synthesises. In a design's config.mk:
#
#     include $(shell mulsmith path orfs-make)
#
# OpenROAD's own synthesis (SYNTH_USE_SYN=1) has no hook, but takes instantiated library cells. So the flow's first Yosys
# step runs before it, with the hook, and it reads that step's result as Verilog in place of the sources.

export SYNTH_CANONICALIZE_TCL := $(dir $(abspath $(lastword $(MAKEFILE_LIST))))mulsmith.tcl

.PHONY: mulsmith-verilog
mulsmith-verilog:
	$(if $(filter 1,$(SYNTH_USE_SYN)),$(UNSET_AND_MAKE) do-mulsmith-verilog)

.PHONY: do-mulsmith-verilog
do-mulsmith-verilog: do-yosys-canonicalize
	$(YOSYS_EXE) -q -p 'chformal -remove; delete t:$$print' -b 'verilog -noattr' \
		-o $(RESULTS_DIR)/1_1_mulsmith.v -f rtlil $(RESULTS_DIR)/1_1_yosys_canonicalize.rtlil

do-1_synth: mulsmith-verilog
do-1_synth: override export VERILOG_FILES = $(RESULTS_DIR)/1_1_mulsmith.v
do-1_synth: override export VERILOG_TOP_PARAMS =
