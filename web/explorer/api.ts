// Calls to the server that served the page.
import type { HttpError, Methods } from "accrete";

export type Method = keyof Methods;
export type RequestOf<Name extends Method> = Methods[Name][0];
export type ResponseOf<Name extends Method> = Methods[Name][1];

/** Without any password that the page's own address holds. A proxy may add a prefix. */
export const home = location.origin + location.pathname.replace(/[^/]*$/, "");

export class Refusal extends Error {
  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

export async function fetchJson<Answer>(path: string, init: RequestInit = {}): Promise<Answer> {
  let response: Response;
  let text: string;
  try {
    response = await fetch(home + path, init);
    text = await response.text();
  } catch (error) {
    if (init.signal?.aborted) throw error;
    throw new Refusal("unreachable", "the server does not answer; check that it is still running");
  }
  if (response.ok) return JSON.parse(text);
  const ours = response.headers.get("Content-Type") === "application/json";
  const { code = "unknown", message }: HttpError = ours ? JSON.parse(text) : {};
  throw new Refusal(
    code,
    message ?? `something between here and the ledger answered ${response.status}; try again`,
  );
}

/** The server tells the progress of the `work` by that name. */
export function call<Name extends Method>(
  method: Name,
  request: RequestOf<Name>,
  signal?: AbortSignal,
  work = "",
): Promise<ResponseOf<Name>> {
  return fetchJson(`accrete.v1.LedgerService/${method}`, {
    method: "POST",
    headers: {
      "Content-Type": "application/json",
      "Connect-Protocol-Version": "1",
      "Accrete-Work": work,
    },
    body: JSON.stringify(request),
    signal,
  });
}

export const uniqueName = (): string =>
  [...crypto.getRandomValues(new Uint8Array(6))]
    .map((byte) => byte.toString(16).padStart(2, "0"))
    .join("");
