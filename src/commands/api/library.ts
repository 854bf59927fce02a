import * as inspect from '../library/inspect.js';
import type { Conditions } from '../../formats/liberty/technology.js';
import { checked } from './options.js';

/** What the pass can use of a library, and what it lacks. */
export function inspectLibrary(conditions: Conditions = {}): inspect.LibraryReport {
  return inspect.reportOnLibrary(checked(conditions));
}
