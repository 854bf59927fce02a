"""The `mulsmith` command."""

import os
import subprocess
import sys

from . import PACKAGE_ROOT, node_path


def main() -> None:
    node = node_path()
    command = [node, str(PACKAGE_ROOT / "dist" / "cli" / "main.js"), *sys.argv[1:]]
    try:
        if os.name == "nt":
            sys.exit(subprocess.call(command))
        # Node takes this process over, so signals and the exit code are its own.
        os.execvp(node, command)
    except OSError as error:
        remedy = "Name a Node that runs on this machine in MULSMITH_NODE."
        print(f"error: cannot start {node}: {error.strerror}.\n  {remedy}", file=sys.stderr)
        sys.exit(2)


if __name__ == "__main__":
    main()
