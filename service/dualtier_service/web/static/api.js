// Calls to the service. Every path is relative, so that the page works under a prefix.

import { language, say } from "./words.js";

/** A refusal, with the fields of the problem that the service sent. */
export class Problem extends Error {
  constructor(fields) {
    super(fields.detail);
    Object.assign(this, fields);
  }
}

export async function call(path, options = {}) {
  const key = sessionStorage.getItem("key");
  const headers = { "Accept-Language": language, ...(key && { Authorization: `Bearer ${key}` }), ...options.headers };
  const response = await fetch(path, { ...options, headers }).catch(() => null);
  if (response?.headers.get("Content-Type") === "application/problem+json") {
    if (response.status === 401) dispatchEvent(new Event("unauthorized"));
    throw new Problem(await response.json()); // which the routes under page/ send with the status 200
  }
  if (response?.ok) return response;
  if (response?.status === 413) {
    throw new Problem({ code: "body_too_large", detail: say("A proxy before the service refuses this much data. Ask the operator.") });
  }
  throw new Problem({ code: "unreachable", detail: say("The service does not answer. Is it running?") });
}

export function send(path, body) {
  if (body instanceof FormData) return call(path, { method: "POST", body });
  return call(path, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) });
}

/** A merge patch, which is refused with `book_changed` unless the book is still at that version. */
export async function patch(path, body, version) {
  const headers = { "Content-Type": "application/merge-patch+json", "If-Match": `"${version}"` };
  return (await call(path, { method: "PATCH", headers, body: JSON.stringify(body) })).json();
}

export const get = async (path) => (await call(path)).json();
export const post = async (path, body) => (await send(path, body)).json();
