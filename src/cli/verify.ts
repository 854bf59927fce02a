import type { Command } from 'commander';
import type { VerifyOptions } from '../commands/api/verify.js';
import { type Certificate, isFaithful } from '../proof/certificate.js';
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
      result === undefined ? verifyModule(source, options) : verifyMapped(source, result, options),
    );
}

async function verifyModule(path: string, options: VerifyFlags): Promise<void> {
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

async function verifyMapped(source: string, result: string, options: VerifyFlags): Promise<void> {
  checkFiles({ ...options, sources: [source, result, options.certificate] }, []);
  const { readDesign } = await import('../commands/api/design.js');
  const { readCertificate } = await import('../pass/certificate.js');
  const { verify } = await import('../commands/api/verify.js');
  const certificate = readCertificate(options.certificate);
  printWarnings(verify(readDesign(source), readDesign(result), certificate, options).warnings);
  process.stderr.write(`${verdictOn(certificate)}\n`);
}

function verdictOn({ claims, retiming }: Certificate): string {
  const { length } = claims;
  if (length === 0) return 'Proved: nothing has changed.';
  const proved =
    length === 1 ? '1 multiplier computes what its source did' : `${length} multipliers compute what their sources did`;
  const rest = `${retiming ? ' with the registers that moved,' : ''} and nothing else has changed.`;
  const faithful = claims.filter(isFaithful).length;
  if (faithful === 0) return `Proved: ${proved},${rest}`;
  const which = length > 1 ? `, ${faithful} of them` : '';
  return `Bounded: ${proved}${which} to less than one unit of the lowest bit that is read,${rest}`;
}
