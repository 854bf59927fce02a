import { oneOf } from '../../arithmetic/sum/settings.js';
import { packagePath } from '../../support/package-root.js';

/** What flows source or load. The plugin has no file until it is built. */
export const FLOW_FILES = {
  tcl: { purpose: 'the file that gives Tcl scripts the command', file: 'passes/mulsmith.tcl' },
  plugin: { purpose: 'the plugin for yosys -m, built first if need be', file: undefined },
  orfs: { purpose: 'the hook for OpenROAD-flow-scripts', file: 'flows/orfs/mulsmith.tcl' },
  'orfs-make': {
    purpose: "the same as a file to include, also for OpenROAD's own synthesis",
    file: 'flows/orfs/mulsmith.mk',
  },
  librelane: { purpose: "the folder for LibreLane's or OpenLane 2's PYTHONPATH", file: 'flows/librelane' },
  openlane1: { purpose: 'the SYNTH_SCRIPT for OpenLane 1', file: 'flows/openlane1/synth.tcl' },
  qflow: { purpose: 'the script that places and routes with qflow', file: 'flows/qflow/route.js' },
} as const;

export type FlowFile = keyof typeof FLOW_FILES;

/** What `mulsmith path` prints. */
export async function pathOf(what: FlowFile): Promise<string> {
  const { file } = FLOW_FILES[oneOf(Object.keys(FLOW_FILES) as FlowFile[])(what, 'the path')];
  return file === undefined ? (await import('../../yosys/plugin.js')).buildPlugin() : packagePath(file);
}
