// What `mulsmith path qflow` names. The program is src/cli/qflow.ts.
import '../../dist/cli/qflow.js';
