// The package's API. Whatever is exported here keeps working in every later release.

export { parseDesign, readDesign, type Design } from './api/design.js';
export { explore, type ExploreOptions, type ExploreResult } from './api/explore.js';
export { generate, type GenerateOptions, type GenerateResult } from './api/generate.js';
export { inspectLibrary } from './api/library.js';
export { mapDesign, type MapOptions, type MapResult } from './api/map.js';
export { pathOf } from './api/paths.js';
export { synthesize, type SynthOptions, type SynthResult } from './api/synth.js';
export { verify } from './api/verify.js';
export type { Shape } from './generate/shape.js';
export type { LibraryReport } from './inspect/inspect.js';
export type { Conditions } from './liberty/technology.js';
export { readCertificate, writeCertificate } from './pass/certificate.js';
export type { Certificate } from './proof/certificate.js';
export type { Report } from './report/report.js';
export { summarize } from './report/summary.js';
export { CheckError, InputError, MulsmithError } from './support/errors.js';
