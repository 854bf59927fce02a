// Sets the papers' figures beside ours, and prints the tables of docs/architectures.md.
//   npm run papers -- [--liberty FILE]... [--bits 8,16,32,64] [--effort low] [--jobs N]
// The flags are those of papers-arrays.js. Das and Khatri's search uses the library too, or else the bundled one.
import { parseArgs } from 'node:util';
import { UNIT_DELAYS } from '../src/arithmetic/unit-delays.js';
import { loadTechnology } from '../src/formats/liberty/technology.js';
import { delayModelOf } from '../src/mapping/search/library-model.js';
import { dasKhatriTable } from './papers-das-khatri.js';
import { stellingTable } from './papers-stelling.js';
import { yehJenTable } from './papers-yeh-jen.js';

const { values } = parseArgs({ options: { liberty: { type: 'string', multiple: true } }, strict: false });
const { technology } = loadTechnology({ liberty: values.liberty });

const print = (heading, text) => console.log(`## ${heading}\n\n${text}\n`);
print("Yeh and Jen's Table 5, in XOR delays", yehJenTable());
print("Stelling and Oklobdzija's 62-bit adders, in XOR delays", stellingTable());
print("Das and Khatri's search, in XOR delays", dasKhatriTable(UNIT_DELAYS));
print(`Das and Khatri's search, in ns on ${technology.library.name}`, dasKhatriTable(delayModelOf(technology)));
console.log('## Partial products and trees\n');
await import('./papers-arrays.js');
