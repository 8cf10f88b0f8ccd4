import { Argument, Command, InvalidArgumentError, Option } from 'commander';
import { DATA_HOME, DATA_SETS, type DataSetName } from '../io/data-sets.ts';
import type { DownloadFlags } from './actions/download.ts';
import { integerFrom, numberFrom } from './flags.ts';

function moreMirrors(text: string, earlier: readonly string[] = []): string[] {
  if (!/^https?:\/\//i.test(text) || !URL.canParse(text))
    throw new InvalidArgumentError('Give an address that starts with https:// or http://.');
  const { username, password } = new URL(text);
  if (username || password) throw new InvalidArgumentError('Give an address without a name or a password.');
  return [...earlier, text.replace(/\/*$/, '/')];
}

function addresses(): string {
  return Object.entries(DATA_SETS)
    .flatMap(([name, { paths }]) => [`  ${name}`, ...paths.map((path) => `    ${DATA_HOME}${path}`)])
    .join('\n');
}

export function downloadDataCommand(): Command {
  return new Command('st_download_data')
    .description("fetch and unpack Shimming Toolbox's sample data; the only command that reaches out")
    .addArgument(new Argument('<name>', 'the data set').choices(Object.keys(DATA_SETS)))
    .option('-o, --output <folder>', 'where to unpack it (default: a folder of its name)')
    .addOption(
      new Option('--from <archive>', 'a copy on the disk, in place of the download; repeatable')
        .argParser((path: string, earlier: string[] = []) => [...earlier, path])
        .conflicts('mirror'),
    )
    .option('--mirror <url>', `a server to ask in place of ${DATA_HOME}; repeatable`, moreMirrors)
    .option('--retries <count>', 'further tries after a fault that may pass', integerFrom(0), 3)
    .option('--timeout <seconds>', 'how long a server may stay silent', numberFrom(0.001, 300), 30)
    .option('--verbose', 'list the sources and the files')
    .addHelpText('after', `\nWhat to fetch on another computer for --from:\n${addresses()}`)
    .action(async (name: DataSetName, flags: DownloadFlags) =>
      (await import('./actions/download.ts')).downloadData(name, flags),
    );
}
