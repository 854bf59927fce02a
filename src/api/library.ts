import * as inspect from '../inspect/inspect.js';
import type { Conditions } from '../liberty/technology.js';
import { checked } from './options.js';

/** What the pass can use of a library, and what it lacks. */
export function inspectLibrary(conditions: Conditions = {}): inspect.LibraryReport {
  return inspect.inspectLibrary(checked(conditions));
}
