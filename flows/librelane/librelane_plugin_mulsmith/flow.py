"""Finds the flow that is loading this plugin. LibreLane and OpenLane 2 may both be installed."""

import importlib
import importlib.util
import sys
from typing import Any


def from_flow(module: str) -> Any:
    loading = [name for name in ("librelane", "openlane") if name in sys.modules]
    flow = loading[0] if loading else "librelane" if importlib.util.find_spec("librelane") else "openlane"
    return importlib.import_module(f"{flow}.{module}")
