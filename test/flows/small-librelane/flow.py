"""As much of LibreLane as the plugin touches. Usage: flow.py LIBERTY STEP_FOLDER"""

import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

liberty, step_folder = sys.argv[1:]


class YosysSynthesis:
    config_vars = []
    step_dir = step_folder
    toolbox = SimpleNamespace(filter_views=lambda config, views, corner: views["*"])

    def get_script_path(self):
        return str(Path(__file__).with_name("script.py"))

    def run(self, state_in):
        config = os.path.join(step_folder, "config.json")
        subprocess.run([sys.executable, self.get_script_path(), "--config-in", config], check=True)
        return {}, {}


steps = {"Yosys.Synthesis": YosysSynthesis}
factory = SimpleNamespace(get=steps.get, register=lambda: lambda step: steps.setdefault(step.id, step))
sys.modules.update(
    {
        "librelane": SimpleNamespace(),
        "librelane.steps": SimpleNamespace(Step=SimpleNamespace(factory=factory)),
        "librelane.config": SimpleNamespace(Variable=lambda name, *_, default=None, units=None: (name, default)),
        "librelane.common": SimpleNamespace(process_list_file=lambda path: Path(path).read_text().split()),
    }
)

import openlane_plugin_mulsmith  # noqa: E402, F401

step = steps["Mulsmith.Synthesis"]()
step.config = dict(
    step.config_vars,
    LIB={"*": [liberty]},
    TECH_LEFS={"*": []},
    EXTRA_EXCLUDED_CELLS=None,
    SYNTH_EXCLUDED_CELL_FILE="excluded.txt",
    PNR_EXCLUDED_CELL_FILE=os.devnull,
    SYNTH_DRIVING_CELL="INV_X2/Y",
    OUTPUT_CAP_LOAD=9,
    CLOCK_PERIOD=3,
    MULSMITH_EFFORT="low",
    MULSMITH_MIN_BITS=0,
    MULSMITH_ARGS=["-jobs", "1"],
)
_, metrics = step.run(None)
print(*(f"{name}={value}" for name, value in metrics.items()))
