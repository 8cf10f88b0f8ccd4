/** Handlers as the contract's table types them, and their mounting. */
import { type Context, Hono } from 'hono';
import type { z } from 'zod';
import type { BodyOf, HeaderName, ParamName, QueryName, ReplyOf, Route } from '../contract/route-parts.ts';
import type { Bytes, Routes } from '../contract/routes.ts';
import type { Cancellations } from './cancellations.ts';
import { validated } from './request-body.ts';

/** A schema, or a function that throws an `InputError`. */
type Parser<Parsed> = z.ZodType<Parsed> | ((json: unknown) => Parsed);

/** Lists are alike here whether or not they are read-only. */
type Plain<T> = T extends object ? { -readonly [Key in keyof T]: Plain<T[Key]> } : T;

/** A parser must let through all that the page may send, and know the same keys. */
type Covering<Body, Parsed> = [Plain<Body>, keyof Body, keyof Parsed] extends [
  Plain<Parsed>,
  keyof Parsed,
  keyof Body,
]
  ? unknown
  : 'The parser differs from the body in contract/routes.ts';

export interface Call<R extends Route> {
  readonly params: Readonly<Record<ParamName<R>, string>>;
  readonly query: Readonly<Partial<Record<QueryName<R>, string>>>;
  /** Of the session as the page shows it. */
  readonly revision: string | undefined;
  /** Reads and checks a JSON body. */
  readonly body: <Parsed extends BodyOf<R>>(
    parser: Parser<Parsed> & Covering<BodyOf<R>, Parsed>,
  ) => Promise<Parsed>;
  /** For a body of bytes. */
  readonly request: Bytes extends BodyOf<R> ? Request : undefined;
  /** Aborts when the page cancels this request. */
  readonly signal: AbortSignal;
  readonly setHeader: (name: HeaderName<R>, value: string) => void;
}

type Answer<R extends Route> = ReplyOf<R> extends Bytes ? Response : ReplyOf<R>;

/** One handler for each route of a table, and no other. */
export type Handlers<Table> = {
  readonly [R in keyof Table & Route]: (call: Call<R>) => Answer<R> | Promise<Answer<R>>;
};

export function bytesReply(bytes: Uint8Array<ArrayBuffer>, type = 'application/octet-stream'): Response {
  return new Response(bytes, { headers: { 'Content-Type': type } });
}

function callOf(c: Context, signal: AbortSignal): Record<keyof Call<Route>, unknown> {
  return {
    params: c.req.param(),
    query: c.req.query(),
    revision: c.req.header('X-Revision'),
    async body(parser: Parser<unknown>) {
      const json = await c.req.json<unknown>().catch(() => undefined);
      return typeof parser === 'function' ? parser(json) : validated(parser, json);
    },
    request: c.req.raw,
    signal,
    setHeader: (name: string, value: string) => c.header(name, value),
  };
}

export function mountRoutes(handlers: Handlers<Routes>, cancellations: Cancellations): Hono {
  const app = new Hono();
  for (const [route, handler] of Object.entries(handlers)) {
    const [method, path] = route.split(' ');
    app.on(method, path, async (c) => {
      const reply = await cancellations.during(c.req.header('X-Request-Id'), (signal) =>
        (handler as (call: unknown) => unknown)(callOf(c, signal)),
      );
      return reply instanceof Response ? reply : c.json(reply);
    });
  }
  return app;
}
