// Calls to the API. Paths are written as in openapi.yaml, which types their parameters and answers.
import { token } from "./token.js";

const pageSize = 1000;

/** A request that failed. Its message names the cause, and its status is 0 if there was no answer. */
export class ApiError extends Error {
  /** @param {number} status @param {string} code @param {string} detail */
  constructor(status, code, detail) {
    super(detail);
    this.status = status;
    this.code = code;
  }
}

export class Client {
  /**
   * @param {AbortSignal} signal ends this client's reads; a write always runs to its end
   * @param {string} array stands for {array} in paths
   */
  constructor(signal, array = "") {
    this.signal = signal;
    this.array = array;
  }

  /** Returns a client whose reads also end with signal. @param {AbortSignal} signal */
  until(signal) {
    return new Client(AbortSignal.any([this.signal, signal]), this.array);
  }

  /**
   * @template {Path<"get">} P
   * @param {P} path @param {Params<"get", P>} [params]
   * @returns {Promise<Answer<"get", P>>}
   */
  async get(path, params) {
    return (await this.open(path, params)).json();
  }

  /**
   * Reads every page of a list.
   * @template {Path<"get">} P
   * @param {P} path @param {Params<"get", P>} [params]
   * @returns {Promise<Item<P>[]>}
   */
  async all(path, params) {
    const items = [];
    let cursor = null;
    do {
      /** @type {{items: Item<P>[], next_cursor: string | null}} */
      const page = await (await this.open(path, { ...params, limit: pageSize, cursor })).json();
      items.push(...page.items);
      cursor = page.next_cursor;
    } while (cursor !== null);
    return items;
  }

  /**
   * Makes a POST that stores nothing.
   * @template {Path<"post">} P
   * @param {P} path @param {Params<"post", P>} params @param {Payload<"post", P>} body
   * @returns {Promise<Answer<"post", P>>}
   */
  async compute(path, params, body) {
    return (await request(this.url(path, params), { method: "POST", signal: this.signal }, body)).json();
  }

  /**
   * Makes a change.
   * @template {Method} M
   * @template {Path<M>} P
   * @param {M} method @param {P} path @param {Params<M, P>} params @param {Payload<M, P>} [body]
   * @param {Record<string, string>} [headers]
   * @returns {Promise<Answer<M, P>>}
   */
  async send(method, path, params, body, headers) {
    const response = await request(this.url(path, params), { method: method.toUpperCase(), headers }, body);
    return /** @type {Answer<M, P>} */ (response.status === 204 ? undefined : await response.json());
  }

  /**
   * Starts a GET whose body the caller will read.
   * @param {string} path @param {object} [params] @param {Record<string, string>} [headers]
   */
  open(path, params, headers) {
    return request(this.url(path, params), { signal: this.signal, headers });
  }

  /**
   * Fills the path's placeholders, and puts the other parameters in the query. The URL is
   * relative, so that the console also works under a proxy's prefix.
   * @param {string} path @param {object} [params]
   */
  url(path, params) {
    const rest = new Map(Object.entries(params ?? {}));
    const filled = path.replace(/{(\w+)}/g, (_, name) => {
      const value = rest.get(name) ?? (name === "array" ? this.array : "");
      rest.delete(name);
      return encodeURIComponent(value);
    });
    const query = new URLSearchParams([...rest].filter(([, value]) => value != null && value !== ""));
    return `.${filled}${query.size ? `?${query}` : ""}`;
  }
}

/** The header that makes a change fail if someone else has made one since the thing was read. @param {{etag: string}} read */
export const unchanged = (read) => ({ "If-Match": read.etag });

/** Wraps files as one request body. @param {File[]} files */
export function multipart(files) {
  const body = new FormData();
  for (const file of files) body.append("file", file);
  return body;
}

/** @param {string} url @param {RequestInit} init @param {unknown} [payload] */
async function request(url, init, payload) {
  const headers = new Headers(init.headers);
  if (token()) headers.set("Authorization", `Bearer ${token()}`);
  const raw = payload === undefined || payload instanceof Blob || payload instanceof FormData;
  if (!raw) headers.set("Content-Type", "application/json");
  const response = await fetch(url, { ...init, headers, body: raw ? payload : JSON.stringify(payload) }).catch(() => {
    init.signal?.throwIfAborted();
    throw new ApiError(0, "unreachable", "the service did not answer; check that it is running, and try again");
  });
  if (response.ok) return response;
  /** @type {Partial<Schema<"Problem">>} */
  const problem = await response.json().catch(() => ({})); // a proxy's answer need not be JSON
  throw new ApiError(response.status, problem.code ?? "http_error", problem.detail ?? `the answer was HTTP ${response.status}`);
}
