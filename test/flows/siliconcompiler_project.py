"""A project on a local library, run to the synthesised netlist. Its files are in the working folder."""

from pathlib import Path

from siliconcompiler import ASIC, PDK, Design
from siliconcompiler.flows.synflow import SynthesisFlow
from siliconcompiler.tools.yosys import YosysStdCellLibrary
from siliconcompiler.tools.yosys.syn_asic import ASICSynthesis

from mulsmith.siliconcompiler import use_mulsmith

here = Path.cwd()

kit = PDK("kit")
with kit.active_fileset("technology"):
    kit.add_file(here / "tech.lef")
    kit.add_aprtechfileset("openroad")

cells = YosysStdCellLibrary()
cells.set_name("cells")
cells.add_asic_pdk(kit)
for corner in ("typical", "slow"):
    with cells.active_fileset(corner):
        cells.add_file(here / f"{corner}.lib")
        cells.add_asic_libcornerfileset(corner, "nldm")
with cells.active_fileset("layout"):
    cells.add_file(here / "cells.lef")
    cells.add_asic_aprfileset()
cells.add_asic_celllist("dontuse", ["FA_*", "NAND2_X1"])
cells.set_yosys_driver_cell("BUF_X4")
cells.set_yosys_abc(1000, 5)

design = Design("top")
with design.active_fileset("rtl"):
    design.set_topmodule("top")
    design.add_file(here / "top.v")
with design.active_fileset("sdc"):
    design.add_file(here / "clock.sdc")
    design.add_file(here / "ports.sdc")

project = ASIC(design)
project.add_fileset(["rtl", "sdc"])
project.set_mainlib(cells)
project.set_asic_delaymodel("nldm")
project.set_flow(SynthesisFlow())
use_mulsmith(project, ["-effort", "low", "-jobs", "1", "-min-bits", "0"])
for corner in ("typical", "slow"):
    scenario = project.constraint.timing.make_scenario(corner)
    scenario.add_libcorner(corner)
    scenario.add_check("setup")

ASICSynthesis.find_task(project).add_yosys_synthesiscorner("typical")
project.option.add_to("synthesis")
project.option.set_nodashboard(True)
# The flow cannot parse the version of conda-forge's Yosys, and would give its ABC a flag that is gone.
ASICSynthesis.find_task(project).set_yosys_synthabc(False)
project.option.set_novercheck(True)
project.run()
