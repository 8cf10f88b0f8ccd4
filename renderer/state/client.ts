/** The page's one way to the main process, typed by the contract's table of routes. */
import type {
  BodyOf,
  Bytes,
  GuardOf,
  HeaderName,
  ParamName,
  QueryName,
  ReplyOf,
  Route,
} from '../../electron/contract/index.ts';

/** Required where the route has that part, and forbidden where it has not. */
type Part<Key extends string, Listed, Value> = [Listed] extends [never]
  ? { readonly [_ in Key]?: never }
  : { readonly [_ in Key]: Value };

type Parts<R extends Route> = Part<'params', ParamName<R>, Record<ParamName<R>, string>> &
  Part<'revision', GuardOf<R>, string> &
  Part<'query', QueryName<R>, Record<QueryName<R>, string>> &
  Part<'body', BodyOf<R>, BodyOf<R> extends Bytes ? Blob : BodyOf<R>> & { readonly signal?: AbortSignal };

type Arguments<R extends Route> = [ParamName<R> | QueryName<R> | BodyOf<R>] extends [never]
  ? [parts?: Parts<R>]
  : [parts: Parts<R>];

interface AnyParts {
  readonly params?: Readonly<Record<string, string>>;
  readonly query?: Record<string, string>;
  readonly revision?: string;
  readonly body?: unknown;
  readonly signal?: AbortSignal;
}

type Reply<R extends Route> = {
  readonly headers: { get(name: HeaderName<R>): string | null };
} & (ReplyOf<R> extends Bytes ? Pick<Response, 'blob' | 'arrayBuffer'> : { json(): Promise<ReplyOf<R>> });

type JsonRoute = { [R in Route]: ReplyOf<R> extends Bytes ? never : R }[Route];

/** Electron streams a file's bytes to the main process, and an empty stream may fail there. */
function encoded(body: unknown): Blob | string | undefined {
  if (body instanceof Blob) return body.size > 0 ? body : undefined;
  return JSON.stringify(body);
}

/** The main process is not told when a fetch is aborted or its page closes, so a request of its own tells it. */
async function cancellableFetch(url: string, init: RequestInit, signal: AbortSignal): Promise<Response> {
  const id = crypto.randomUUID();
  const cancel = (): void =>
    void fetch(`api/requests/${id}`, { method: 'DELETE', keepalive: true }).catch(() => undefined);
  const pending = new AbortController();
  signal.addEventListener('abort', cancel, { signal: pending.signal });
  addEventListener('pagehide', cancel, { signal: pending.signal });
  try {
    return await fetch(url, {
      ...init,
      signal,
      headers: [...new Headers(init.headers), ['X-Request-Id', id]],
    });
  } finally {
    pending.abort();
  }
}

async function responseTo(
  route: Route,
  { params = {}, query, revision, body, signal }: AnyParts = {},
): Promise<Response> {
  const [method, pattern] = route.split(' ');
  const path = pattern.replace(/:(\w+)/g, (_, name: string) => encodeURIComponent(params[name]));
  const url = `api${path}${query ? `?${new URLSearchParams(query)}` : ''}`;
  const init = {
    method,
    headers: new Headers(revision ? { 'X-Revision': revision } : {}),
    body: encoded(body),
  };
  const response = await (signal ? cancellableFetch(url, init, signal) : fetch(url, init)).catch(() => {
    throw new Error('ShimDesk is not answering. Start it again; the session is saved.');
  });
  if (response.ok) return response;
  const { message } = (await response
    .json()
    .catch(() => ({ message: `The request failed (${response.status}).` }))) as { message: string };
  throw new Error(message);
}

/** Gives a route's JSON reply, or throws its message. */
export async function call<R extends JsonRoute>(route: R, ...[parts]: Arguments<R>): Promise<ReplyOf<R>> {
  return (await (await responseTo(route, parts)).json()) as ReplyOf<R>;
}

/** As `call`, for a reply of bytes or one whose headers matter. */
export async function send<R extends Route>(route: R, ...[parts]: Arguments<R>): Promise<Reply<R>> {
  return (await responseTo(route, parts)) as Reply<R>;
}
