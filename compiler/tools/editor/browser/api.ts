import type {
  Actions,
  EditorEvent,
  EditorState,
  Refusal,
  ReplyOf,
  RequestOf,
} from "../protocol.js";

const token = new URLSearchParams(location.search).get("token") ?? "";
let revision: string | undefined;

export class RequestFailed extends Error {
  readonly refusal: Refusal;
  /** Absent where no answer came. */
  readonly status: number | undefined;

  constructor(refusal: Refusal, status?: number) {
    super(refusal.message);
    this.refusal = refusal;
    this.status = status;
  }
}

export function refusalOf(error: unknown): Refusal {
  if (error instanceof RequestFailed) return error.refusal;
  throw error;
}

export function addressOf(path: string, parameters: Record<string, string> = {}): string {
  return `${path}?${new URLSearchParams({ token, ...(revision && { revision }), ...parameters })}`;
}

/** Gives only a response that is not a refusal. */
export async function post(address: string, init: RequestInit): Promise<Response> {
  const response = await fetch(address, { ...init, method: "POST" }).catch(() => {
    throw new RequestFailed({
      message: "The editor does not answer. Is `dsmc editor` still running?",
    });
  });
  if (response.ok) return response;
  throw new RequestFailed((await response.json()) as Refusal, response.status);
}

export async function call<Name extends keyof Actions>(
  name: Name,
  request: RequestOf<Name>,
): Promise<ReplyOf<Name>> {
  const headers = { "content-type": "application/json" };
  const response = await post(addressOf(`/api/${name}`), {
    headers,
    body: JSON.stringify(request),
  });
  const reply = (await response.json()) as ReplyOf<Name>;
  if (name === "state") noteState(reply as EditorState);
  return reply;
}

/** Rows are read again only now, so that they are asked for under the schema that the server has. */
function noteState(state: EditorState): void {
  if (state.revision === undefined) return;
  revision = state.revision;
  announce("rows");
}

/** The server's events, and a change in what can be undone. */
type PageEvent = EditorEvent | "history";

const changes = new EventTarget();

export function onChange(event: PageEvent, listener: () => void): () => void {
  changes.addEventListener(event, listener);
  return () => changes.removeEventListener(event, listener);
}

export function announce(event: PageEvent): void {
  changes.dispatchEvent(new Event(event));
}

/** A browser allows few connections to one host, so a hidden tab gives its own up. */
export function followServer(): void {
  let source: EventSource | undefined;
  function connect(): void {
    source?.close();
    if (document.hidden) return;
    source = new EventSource(addressOf("/events"));
    source.onmessage = ({ data }) => announce(data as EditorEvent);
    // Whatever happened in between was missed. After an error, asking shows whether it is gone.
    source.onopen = source.onerror = () => announce("state");
  }
  document.addEventListener("visibilitychange", connect);
  connect();
}
