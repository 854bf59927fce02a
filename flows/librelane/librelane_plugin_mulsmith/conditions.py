"""What the flow will repair and sign off timing with, read from its configuration and given as the hook's flags."""

import os
from collections.abc import Iterable, Mapping
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any, Optional

from .flow import from_flow

Config = Mapping[str, Any]

# A step sees only the variables that it declares. These belong to later steps.
_BORROWED = {
    "OpenROAD.CheckSDCFiles": ("PNR_SDC_FILE", "SIGNOFF_SDC_FILE"),
    "OpenROAD.ResizerTimingPostCTS": ("RSZ_CORNERS",),
    "Checker.SetupViolations": ("SETUP_VIOLATION_CORNERS", "TIMING_VIOLATION_CORNERS"),
}

# Names from OpenLane 1, which the flow still offers to SDC files.
_OLD_NAMES = {
    "SYNTH_MAX_FANOUT": "MAX_FANOUT_CONSTRAINT",
    "SYNTH_CLOCK_UNCERTAINTY": "CLOCK_UNCERTAINTY_CONSTRAINT",
    "SYNTH_CLOCK_TRANSITION": "CLOCK_TRANSITION_CONSTRAINT",
    "SYNTH_CAP_LOAD": "OUTPUT_CAP_LOAD",
    "SYNTH_MAX_TRAN": "MAX_TRANSITION_CONSTRAINT",
}


def borrowed_variables() -> list[Any]:
    factory = from_flow("steps").Step.factory
    return [
        variable
        for step, names in _BORROWED.items()
        for variable in factory.get(step).config_vars
        if variable.name in names
    ]


def flag_words(values: Mapping[str, Iterable[object]]) -> list[str]:
    """Each flag once for each of its values that is not None."""
    return [
        word for flag, given in values.items() for value in given if value is not None for word in (flag, str(value))
    ]


def condition_words(config: Config, toolbox: Any) -> list[str]:
    synthesis_corner = config.get("SYNTH_CORNER") or config["DEFAULT_CORNER"]
    corners = _libraries_by_corner(config, toolbox)
    lefs = [*toolbox.filter_views(config, config["TECH_LEFS"], synthesis_corner)[:1], *config["CELL_LEFS"]]
    files = _sdc_files(config)
    return [
        "-no-preset-dont-use",
        *flag_words(
            {
                "-liberty": _cell_libraries(config, toolbox, synthesis_corner),
                "-flow-macros": _macro_libraries(config, toolbox, synthesis_corner),
                "-flow-corner": [f"{name}={file}" for name, libraries in corners.items() for file in libraries],
                "-flow-lef": _with_content(lefs),
                "-dont-use": config["EXTRA_EXCLUDED_CELLS"] or [],
                "-dont-use-file": _with_content([config["SYNTH_EXCLUDED_CELL_FILE"], config["PNR_EXCLUDED_CELL_FILE"]]),
                "-driver": [config["SYNTH_DRIVING_CELL"].split("/")[0]],
                "-load": [config["OUTPUT_CAP_LOAD"]],
                "-flow-sdc": files,
                "-flow-period": [config["CLOCK_PERIOD"] or None],
                "-flow-variable": [f"{name}={value}" for name, value in _sdc_variables(config, files).items()],
            }
        ),
    ]


def _sdc_files(config: Config) -> list[str]:
    """That of placement and routing, and that of sign-off if it is another."""
    routing = config["PNR_SDC_FILE"] or config.get("FALLBACK_SDC") or config["FALLBACK_SDC_FILE"]
    return list(dict.fromkeys(str(file) for file in (routing, config["SIGNOFF_SDC_FILE"] or routing)))


def _sdc_variables(config: Config, files: Iterable[str]) -> dict[str, str]:
    """The environment in which the flow reads those files, before there is a clock tree."""
    values = {
        **config,
        **{old: config[new] for old, new in _OLD_NAMES.items()},
        "IO_PCT": config["IO_DELAY_CONSTRAINT"] / 100,
        "SYNTH_TIMING_DERATE": config["TIME_DERATING_CONSTRAINT"] / 100,
        "SCRIPTS_DIR": from_flow("common").get_script_dir(),
        "OPENLANE_SDC_IDEAL_CLOCKS": 1,
    }
    if any(b"SYNTH_DRIVING_CELL_PIN" in Path(file).read_bytes() for file in files):
        values["SYNTH_DRIVING_CELL"], _, values["SYNTH_DRIVING_CELL_PIN"] = config["SYNTH_DRIVING_CELL"].partition("/")
    as_tcl = from_flow("steps").TclStep.value_to_tcl
    return {name: as_tcl(value) for name, value in values.items() if value is not None}


def _libraries_by_corner(config: Config, toolbox: Any) -> dict[str, tuple[str, ...]]:
    """The corners at which timing is repaired, or a miss fails the run. Of several that differ only in wires, one."""
    failing = config["SETUP_VIOLATION_CORNERS"] or config["TIMING_VIOLATION_CORNERS"]
    corners = [
        *(config["RSZ_CORNERS"] or config["STA_CORNERS"]),
        *(corner for corner in config["STA_CORNERS"] if any(fnmatchcase(corner, pattern) for pattern in failing)),
    ]
    names: dict[tuple[str, ...], str] = {}
    for corner in corners:
        cells = _cell_libraries(config, toolbox, corner)
        if cells:
            names.setdefault((*cells, *_macro_libraries(config, toolbox, corner)), corner)
    return {name: libraries for libraries, name in names.items()}


def _cell_libraries(config: Config, toolbox: Any, corner: Optional[str]) -> list[str]:
    return [str(file) for file in toolbox.filter_views(config, config.get("CELL_LIBS") or config["LIB"], corner)]


def _macro_libraries(config: Config, toolbox: Any, corner: Optional[str]) -> list[str]:
    views = [config.get("PAD_LIBS") or {}, *(macro.lib for macro in (config["MACROS"] or {}).values())]
    files = [file for by_corner in views for file in toolbox.filter_views(config, by_corner, corner)]
    return [str(file) for file in (*files, *(config["EXTRA_LIBS"] or []))]


def _with_content(files: Iterable[Any]) -> list[str]:
    """A kit that has no such file must still name one."""
    return [str(file) for file in files if file and not (os.path.isfile(file) and os.path.getsize(file) == 0)]
