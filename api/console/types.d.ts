// The API's types, generated from openapi.yaml by "npm run check", in the forms that the modules use.
import type { components, paths } from "./node_modules/.generated/openapi.d.ts";

type Part<T> = [NonNullable<T>] extends [never] ? unknown : NonNullable<T>;
type Json<R> = R extends { content: { "application/json": infer T } } ? T : undefined;

declare global {
  type Schema<Name extends keyof components["schemas"]> = components["schemas"][Name];

  type Method = "get" | "put" | "post" | "patch" | "delete";

  /** The paths that take a method. */
  type Path<M extends Method> = { [P in keyof paths]: paths[P] extends Record<M, object> ? P : never }[keyof paths];

  /** An operation's path and query parameters together. The client supplies `array`. */
  type Params<M extends Method, P extends Path<M>> =
    paths[P] extends Record<M, { parameters: { path?: infer InPath; query?: infer InQuery } }>
      ? Omit<Part<InPath> & Part<InQuery>, "array"> & { array?: string }
      : never;

  /** An operation's JSON body, or files in its place. */
  type Payload<M extends Method, P extends Path<M>> =
    (paths[P] extends Record<M, { requestBody?: infer B }> ? Json<NonNullable<B>> : never) | Blob | FormData;

  /** The JSON of an operation's success. */
  type Answer<M extends Method, P extends Path<M>> =
    paths[P] extends Record<M, { responses: infer R }> ? Json<R[keyof R & (200 | 201 | 202 | 204)]> : never;

  /** An item of a paged list. */
  type Item<P extends Path<"get">> = Answer<"get", P> extends { items: (infer T)[] } ? T : never;

  /** What may go inside an element. Text stays text, and false, null and undefined are dropped. */
  type Child = Node | string | number | false | null | undefined | Child[];

  /** What a page is given. */
  interface Page {
    api: import("./static/api/client.js").Client;
    array: Schema<"Array">;
    /** The name or id that follows the page's in the link, or "". */
    id: string;
    query: URLSearchParams;
  }
}
