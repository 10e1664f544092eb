// Calls to the service. A refusal is thrown as the problem that the service sent.

export async function call(path, options = {}) {
  const key = sessionStorage.getItem("key");
  const headers = { ...(key && { Authorization: `Bearer ${key}` }), ...options.headers };
  const response = await fetch(path, { ...options, headers }).catch(() => null);
  if (response?.ok) return response;
  if (response?.headers.get("Content-Type") !== "application/problem+json") {
    throw { code: "unreachable", detail: "The service does not answer. Is it running?" };
  }
  const problem = await response.json();
  if (response.status === 401) dispatchEvent(new CustomEvent("unauthorized", { detail: problem }));
  throw problem;
}

export const get = async (path) => (await call(path)).json();

export async function post(path, body) {
  const headers = body instanceof FormData ? {} : { "Content-Type": "application/json" };
  const raw = body instanceof FormData || body instanceof Blob;
  return (await call(path, { method: "POST", headers, body: raw ? body : JSON.stringify(body) })).json();
}
