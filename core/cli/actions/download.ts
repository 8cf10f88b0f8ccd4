import { DATA_HOME, DATA_SETS, type DataSet, type DataSetName } from '../../io/data-sets.ts';
import { type DataSource, installData } from '../../io/install-data.ts';
import { counted } from '../../lists.ts';
import { notice } from '../../notice.ts';
import { printNotices } from '../notices.ts';
import { withProgress } from '../progress.ts';

export interface DownloadFlags {
  readonly output?: string;
  readonly from?: readonly string[];
  readonly mirror?: readonly string[];
  readonly retries: number;
  readonly timeout: number;
  readonly verbose?: boolean;
}

export async function downloadData(
  name: DataSetName,
  { output = name, from, mirror = [DATA_HOME], retries, timeout, verbose }: DownloadFlags,
): Promise<void> {
  const { paths, isProgram, notice: remark }: DataSet = DATA_SETS[name];
  const program = isProgram ? name : undefined;
  const sources: DataSource[] =
    from?.map((file) => ({ file, program })) ??
    paths.map((path) => ({ mirrors: mirror.map((home) => home + path), program }));
  if (verbose)
    for (const source of sources)
      console.log(`From ${'file' in source ? source.file : source.mirrors.join(' or ')}`);

  const onRetry = (message: string): void => printNotices([notice('download-retry', message)]);
  const files = await withProgress((task) =>
    installData(sources, output, { ...task, retries, timeoutS: timeout, onRetry }),
  );
  console.log(
    [`Wrote ${counted(files.length, 'file')} to ${output}`, ...(verbose ? files : [])].join('\n  '),
  );
  if (remark) console.log(remark);
  if (sources.length < paths.length)
    printNotices([
      notice(
        'archives-missing',
        `${name} comes in ${paths.length} archives. Give --from for each; --help lists them.`,
      ),
    ]);
}
