"""The hook for SiliconCompiler."""

from collections.abc import Sequence

from siliconcompiler import ASIC
from siliconcompiler.tools.yosys.syn_asic import ASICSynthesis

from . import PACKAGE_ROOT, node_path

_SCRIPT = PACKAGE_ROOT / "flows" / "siliconcompiler" / "synth.tcl"


def use_mulsmith(project: ASIC, flags: Sequence[str] = ()) -> None:
    """Has the project's Yosys synthesis build its multipliers with mulsmith. Call it once the flow is chosen.

    `flags` are those of the command inside Yosys, one word to an item. They win over what the project says.
    """
    if isinstance(flags, str):
        raise TypeError('Give the flags as a list of words, such as ["-goal", "delay"].')
    try:
        found = ASICSynthesis.find_task(project)
    except ValueError:
        raise ValueError("No flow of the project has Yosys's syn_asic task: choose the target or flow first.") from None
    for task in found if isinstance(found, set) else [found]:
        # The task stays the flow's own, so all its settings hold. The hook runs a script that the user has set.
        own = [path for path in task.find_files("script") if path != str(_SCRIPT)]
        if own:
            task.set_environmentalvariable("MULSMITH_FLOW_SCRIPT", own[0], clobber=True)
        task.set_script(_SCRIPT, clobber=True)
        task.set_environmentalvariable("MULSMITH_NODE", node_path(), clobber=True)
        task.set_environmentalvariable("MULSMITH_WORDS", "\n".join(flags), clobber=True)
