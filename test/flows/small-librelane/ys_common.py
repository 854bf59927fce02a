"""Yosys's Python interface, as one run of Yosys for each command."""

import os
import subprocess
from types import SimpleNamespace


class Design:
    def run_pass(self, *command):
        if command[0] != "log":
            load = ["-p", "read_rtlil state.il"] if os.path.exists("state.il") else []
            subprocess.run(["yosys", "-q", *load, "-p", " ".join(command), "-p", "write_rtlil state.il"], check=True)


ys = SimpleNamespace(Design=Design)
