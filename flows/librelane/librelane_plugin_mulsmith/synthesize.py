"""Runs inside Yosys: the flow's own synthesis script, with the hook told of each of its commands.

src/commands/hook/flow-yosys.ts says what goes through the pipes.
"""

import json
import os
import runpy
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

config_path = Path(sys.argv[sys.argv.index("--config-in") + 1])
task = json.loads((config_path.parent / "mulsmith_task.json").read_text(encoding="utf-8"))
sys.path.insert(0, os.path.dirname(task["script"]))

from ys_common import ys  # noqa: E402

run_pass = ys.Design.run_pass
hook = subprocess.Popen(task["command"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def other_logic() -> list[str]:
    """The flags that say how the flow will map the logic around the multipliers."""
    try:
        from construct_abc_script import ABCScriptCreator
    except ImportError:
        return []
    config = json.loads(config_path.read_text(encoding="utf-8"))
    script = ABCScriptCreator(config).generate_abc_script(str(config_path.parent), config["SYNTH_STRATEGY"])
    return ["-abc-script", script]


def announce(design: Any, words: Iterable[str]) -> str:
    """Sends words to the hook, runs the commands that it asks for, and gives its answer."""
    assert hook.stdin and hook.stdout
    print(*(f"x{os.fsencode(word).hex()}" for word in words), file=hook.stdin, flush=True)
    for line in hook.stdout:
        verb, *command = line.split()
        if verb != "run":
            return verb
        run_pass(design, *(bytes.fromhex(word[1:]).decode() for word in command))
        print(file=hook.stdin, flush=True)
    # The hook has said why it failed.
    sys.exit(hook.wait() or 1)


def run_pass_with_hook(design: Any, *command: str) -> None:
    if announce(design, command) == "proceed":
        run_pass(design, *command)


announce(None, [*other_logic(), *task["words"]])
ys.Design.run_pass = run_pass_with_hook
runpy.run_path(task["script"], run_name="__main__")
