/** The app without a page, asked as the page would ask. */
import { createReadStream, mkdtempSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Readable } from 'node:stream';
import type { SettingsInput } from '../../core/pipeline/settings/schema.ts';
import { type Application, openApplication } from '../../electron/application.ts';
import type { Attachment, Outcome, SessionView, Step } from '../../electron/contract/index.ts';

export class AppClient {
  readonly #application: Application;

  /** @param scans the folder that the operator would choose */
  constructor(dataFolder: string, scans?: string) {
    const choose = (): Promise<string | undefined> => Promise.resolve(scans);
    this.#application = openApplication(dataFolder, {
      chooseFolder: choose,
      chooseZip: choose,
      chooseFile: async () => undefined,
    });
  }

  async send(method: string, path: string, body?: object): Promise<Response> {
    const response = await this.#application.fetch(
      new Request(`http://app/api/${path}`, {
        method,
        body: body instanceof ReadableStream ? body : JSON.stringify(body),
        duplex: 'half',
      }),
    );
    if (!response.ok) throw new Error(await response.text());
    return response;
  }

  async json<Reply>(method: string, path: string, body?: object): Promise<Reply> {
    return (await (await this.send(method, path, body)).json()) as Reply;
  }

  async act(id: string, action: string, body?: object): Promise<SessionView> {
    const { session, failure } = await this.json<Outcome>('POST', `sessions/${id}/${action}`, body);
    if (failure) throw new Error(failure.message);
    return session;
  }

  /** A new session, of the demo or of the chosen folder. */
  async imported(kind: 'demo' | 'dialog'): Promise<SessionView> {
    const { id } = await this.json<SessionView>('POST', 'sessions', { name: 'Benchmark' });
    return this.act(id, 'import', { kind });
  }

  async computed(id: string, settings: SettingsInput, step: Step): Promise<SessionView> {
    await this.json('PATCH', `sessions/${id}`, { settings, step });
    return this.act(id, 'compute', { step });
  }

  async attach(path: string): Promise<Attachment> {
    const { hash } = await this.json<Attachment>('POST', 'contents', Readable.toWeb(createReadStream(path)));
    return { name: basename(path), hash };
  }

  close(): Promise<void> {
    return this.#application.close();
  }
}

export async function withApp<Result>(
  folder: string,
  scans: string | undefined,
  work: (app: AppClient) => Promise<Result>,
): Promise<Result> {
  const app = new AppClient(mkdtempSync(join(folder, 'data')), scans);
  return work(app).finally(() => app.close());
}
