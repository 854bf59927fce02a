// The package's API. Whatever is exported here keeps working in every later release.

export type { Exploration, Point } from './explore/exploration.js';
export { explore, type ExploreOptions } from './explore/explore.js';
export { generate, type Generated, type GenerateOptions } from './generate/generate.js';
export type { Shape } from './generate/shape.js';
export { inspectLibrary, type LibraryReport } from './inspect/inspect.js';
export type { Conditions } from './liberty/technology.js';
export type { Design } from './netlist/design.js';
export { parseDesign, readDesign } from './netlist/read.js';
export { readCertificate, writeCertificate } from './pass/certificate.js';
export { mapDesign, type MapOptions, type MapResult } from './pass/map.js';
export { verify, type VerifyOptions } from './pass/verify.js';
export type { Certificate } from './proof/certificate.js';
export type { Figures, ReplacedEntry, Report, ReportEntry, SkippedEntry } from './report/report.js';
export { summarize } from './report/summary.js';
export type { Architecture } from './sum/choices.js';
export type { Settings } from './sum/settings.js';
export { CheckError, InputError, MulsmithError } from './support/errors.js';
export { synthesize, type SynthOptions, type SynthResult } from './synth/synthesize.js';
