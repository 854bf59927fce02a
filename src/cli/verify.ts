import type { Command } from 'commander';
import type { VerifyOptions } from '../commands/api/verify.js';
import { isFaithful } from '../proof/certificate.js';
import { displayName, readText } from '../support/files.js';
import { printable } from '../support/printable.js';
import { checkFiles } from './files.js';
import { flag, libertyFlag } from './flags.js';
import { printWarnings } from './messages.js';

type VerifyFlags = VerifyOptions & { readonly certificate: string };

export function addVerifyCommand(program: Command): void {
  program
    .command('verify')
    .summary('prove a result of map or generate again')
    .description(
      'Proves that each replaced multiplier computes what its source did, and that nothing else changed. A module of generate has no source, and is given alone.',
    )
    .argument('<source>', 'the Yosys JSON netlist that map read, or the module that generate wrote')
    .argument('[result]', 'the netlist that map wrote')
    .addOption(
      flag('--certificate <file>', 'what --certificate of map or generate wrote (required)').makeOptionMandatory(),
    )
    .addOption(libertyFlag())
    .action((source: string, result: string | undefined, options: VerifyFlags) =>
      result === undefined ? runAlone(source, options) : run(source, result, options),
    );
}

async function runAlone(path: string, options: VerifyFlags): Promise<void> {
  checkFiles({ ...options, sources: [path, options.certificate] }, []);
  const { readCertificate } = await import('../pass/certificate.js');
  const { verifyGenerated } = await import('../commands/api/verify.js');
  const certificate = readCertificate(options.certificate);
  const { statement, warnings } = verifyGenerated(readText(path, 'netlist'), certificate, {
    ...options,
    file: displayName(path),
  });
  printWarnings(warnings);
  process.stderr.write(
    `${certificate.generated?.proof?.reference.truncations ? 'Bounded' : 'Proved'}: ${printable(statement)}.\n`,
  );
}

async function run(source: string, result: string, options: VerifyFlags): Promise<void> {
  checkFiles({ ...options, sources: [source, result, options.certificate] }, []);
  const { readDesign } = await import('../commands/api/design.js');
  const { readCertificate } = await import('../pass/certificate.js');
  const { verify } = await import('../commands/api/verify.js');
  const certificate = readCertificate(options.certificate);
  printWarnings(verify(readDesign(source), readDesign(result), certificate, options).warnings);
  const { length } = certificate.claims;
  const proved =
    length === 1 ? '1 multiplier computes what its source' : `${length} multipliers compute what their sources`;
  const moved = certificate.retiming ? ' with the registers that moved,' : '';
  const faithful = certificate.claims.filter(isFaithful).length;
  const [word, error] =
    faithful === 0
      ? ['Proved', '']
      : [
          'Bounded',
          `${length > 1 ? `, ${faithful} of them` : ''} to less than one unit of the lowest bit that is read`,
        ];
  process.stderr.write(
    length === 0
      ? 'Proved: nothing has changed.\n'
      : `${word}: ${proved} did${error},${moved} and nothing else has changed.\n`,
  );
}
