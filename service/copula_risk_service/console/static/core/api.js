// Calls the public API. A request is `{method, path, query, body, files, job, idempotencyKey, asFile}`;
// all but `path` are optional.

const KEY_ITEM = "copula-risk.api-key";
const POLL_MILLISECONDS = 400;
const MOST_FAILED_POLLS = 30;

/** A refusal, with the fields of an RFC 9457 answer. The status is 0 if there was no answer. */
export class Problem extends Error {
  constructor({ status = 0, code, detail, errors, request_id }) {
    super(detail);
    Object.assign(this, { status, code, requestId: request_id });
    this.errors = errors?.length ? errors : [{ pointer: "", detail }];
  }
}

export const apiKey = {
  get: () => sessionStorage.getItem(KEY_ITEM) ?? "",
  set: (key) => sessionStorage.setItem(KEY_ITEM, key),
};

export function methodOf({ method, body, files }) {
  return method ?? (body || files ? "POST" : "GET");
}

/** Relative to the page, so that the console also works behind a proxy's prefix. */
export function urlOf({ path, query = {} }) {
  const url = new URL(`v1/${path}`, document.baseURI);
  for (const [name, values] of Object.entries(query)) {
    for (const value of [values].flat()) if (value !== undefined) url.searchParams.append(name, value);
  }
  return url.href;
}

/** The answer, or for a job its result. Aborting `signal` cancels the job too. */
export function call(request, signal, onProgress) {
  return request.job ? runJob(request, signal, onProgress) : send(request, signal);
}

async function send(request, signal) {
  const headers = {};
  if (apiKey.get()) headers.Authorization = `Bearer ${apiKey.get()}`;
  if (request.job) headers.Prefer = "respond-async";
  if (request.idempotencyKey) headers["Idempotency-Key"] = request.idempotencyKey;
  if (request.body) headers["Content-Type"] = "application/json";
  const body = request.files ? multipart(request.files) : JSON.stringify(request.body);
  const options = {
    method: methodOf(request),
    headers,
    body,
    signal,
    keepalive: request.method === "DELETE",
  };
  const response = await fetch(urlOf(request), options).catch(() => null);
  const answer = await (request.asFile && response?.ok ? response.blob() : response?.json())?.catch(
    () => null,
  );
  signal?.throwIfAborted();
  if (response?.ok && answer) return answer;
  if (answer?.detail) throw new Problem(answer);
  const advice = request.files ? " If the file has changed since you chose it, choose it again." : "";
  const detail = response
    ? `The answer, of status ${response.status}, could not be read.`
    : "The service did not answer.";
  throw new Problem({ status: response?.status, detail: detail + advice });
}

function multipart(files) {
  const parts = new FormData();
  for (const file of files) parts.append("files", file);
  return parts;
}

async function runJob(request, signal, onProgress) {
  // Not abortable, since without its id the job could not be cancelled.
  let job = await send(request);
  const path = `jobs/${job.id}`;
  const cancel = () => send({ method: "DELETE", path }).catch(() => {});
  addEventListener("pagehide", cancel);
  try {
    for (let failures = 0; job.status === "queued" || job.status === "running";) {
      signal.throwIfAborted();
      onProgress(job);
      await new Promise((resume) => setTimeout(resume, POLL_MILLISECONDS * (1 + failures)));
      try {
        [job, failures] = [await send({ path }, signal), 0];
      } catch (error) {
        // A job outlives a restart of the service, so wait for one.
        if (!(error.status === 0 || error.status >= 500) || ++failures > MOST_FAILED_POLLS) throw error;
      }
    }
  } catch (error) {
    cancel();
    throw error;
  } finally {
    removeEventListener("pagehide", cancel);
  }
  if (job.status === "succeeded") return job.result;
  throw new Problem(job.error ?? { detail: "The job was cancelled from elsewhere." });
}
