/** Reads the table of routes. A part that a route lacks is `never`. */
import type { Routes } from './routes.ts';

export type Route = keyof Routes;

export type BodyOf<R extends Route> = Routes[R] extends { body: infer Body } ? Body : never;
export type ReplyOf<R extends Route> = Routes[R]['reply'];
export type GuardOf<R extends Route> = Routes[R] extends { guard: infer Guard } ? Guard : never;

export type QueryName<R extends Route> = Routes[R] extends { query: infer Name extends string }
  ? Name
  : never;
export type HeaderName<R extends Route> = Routes[R] extends { headers: infer Name extends string }
  ? Name
  : never;
export type ParamName<Path extends string> = Path extends `${string}:${infer Rest}`
  ? Rest extends `${infer Name}/${infer Tail}`
    ? Name | ParamName<Tail>
    : Rest
  : never;
