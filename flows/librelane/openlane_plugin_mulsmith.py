"""OpenLane 2 looks for plugins under this name."""

from librelane_plugin_mulsmith import Synthesis, __version__  # noqa: F401
