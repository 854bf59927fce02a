"""Runs inside Yosys: the flow's own synthesis script, with the pass before its multipliers become anything else."""

import json
import os
import runpy
import subprocess
import sys
import tempfile
from pathlib import Path

step_folder = Path(sys.argv[sys.argv.index("--config-in") + 1]).parent
task = json.loads((step_folder / "mulsmith_task.json").read_text(encoding="utf-8"))
sys.path.insert(0, os.path.dirname(task["script"]))

from ys_common import ys  # noqa: E402

run_pass = ys.Design.run_pass
flattened = False


def other_logic(folder):
    """The flags that say how the flow will map the logic around the multipliers."""
    try:
        from construct_abc_script import ABCScriptCreator
    except ImportError:
        return []
    config = json.loads(Path(sys.argv[sys.argv.index("--config-in") + 1]).read_text(encoding="utf-8"))
    return ["-abc-script", ABCScriptCreator(config).generate_abc_script(folder, config["SYNTH_STRATEGY"])]


def prepare(design: ys.Design, part: str) -> None:
    """Runs one part of the script that `mulsmith synth` and the other hooks run too."""
    run_pass(design, "script", task["prepare"], part)


def run_step(design, step, folder):
    done = subprocess.run([*task["command"], step, folder], stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    output = done.stdout.decode("utf-8", "replace")
    if done.returncode != 0:
        print(f"mulsmith: {output}", file=sys.stderr, flush=True)
        sys.exit(done.returncode)
    for line in output.splitlines():
        run_pass(design, "log", line)


def replace_multipliers(design):
    """src/cli/yosys-command.ts is the other side of this folder."""
    with tempfile.TemporaryDirectory(prefix="mulsmith-") as folder:
        words = [task["words"][0], *other_logic(folder), *task["words"][1:]]
        Path(folder, "words").write_text("".join(f"{word}\0" for word in words), encoding="utf-8")
        run_pass(design, "write_json", os.path.join(folder, "design.json"))
        run_pass(design, "write_rtlil", os.path.join(folder, "design.il"))
        run_step(design, "map", folder)
        run_pass(design, "read_rtlil", "-overwrite", os.path.join(folder, "changed.il"))
        run_pass(design, "write_json", os.path.join(folder, "held.json"))
        run_step(design, "check", folder)


def run_pass_or_mulsmith(design, *command):
    global flattened
    if command == ("flatten",):
        flattened = True
        prepare(design, "before_flatten")
    elif command[0] in ("booth", "alumacc"):
        ys.Design.run_pass = run_pass
        run_pass(design, "share")
        prepare(design, "before_pass")
        replace_multipliers(design)
        if flattened:
            prepare(design, "after_pass")
            run_pass(design, "flatten")
    run_pass(design, *command)


ys.Design.run_pass = run_pass_or_mulsmith
runpy.run_path(task["script"], run_name="__main__")
