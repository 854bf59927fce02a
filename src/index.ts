// The package's API. Whatever is exported here keeps working in every later release.

export { parseDesign, readDesign, type Design } from './commands/api/design.js';
export { explore, type ExploreOptions, type ExploreResult } from './commands/api/explore.js';
export { generate, type GenerateOptions, type GenerateResult } from './commands/api/generate.js';
export { inspectLibrary } from './commands/api/library.js';
export { mapDesign, type MapOptions, type MapResult } from './commands/api/map.js';
export { pathOf } from './commands/api/paths.js';
export { synthesize, type SynthOptions, type SynthResult } from './commands/api/synth.js';
export { verify, verifyGenerated } from './commands/api/verify.js';
export type { Shape } from './commands/generate/shape.js';
export type { LibraryReport } from './commands/library/inspect.js';
export type { Conditions } from './formats/liberty/technology.js';
export { readCertificate, writeCertificate } from './pass/certificate.js';
export type { ExportedProof } from './pass/export-proof/folder.js';
export type { Certificate } from './proof/certificate.js';
export type { Report } from './pass/report/report.js';
export { summarize } from './pass/report/summary.js';
export { CheckError, InputError, MulsmithError } from './support/errors.js';
