const TIMEOUT_MS = 20_000;
/** What a proxy answers while the server behind it is down. */
const GATEWAY_STATUSES = [502, 503, 504];

/** The server answered, and said no. Any other failure means that it was not reached. */
export class Refusal extends Error {}

export async function call<Reply>(method: string, path: string, body?: object): Promise<Reply> {
  const response = await fetch(`api/${path}`, {
    method,
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify(body),
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  if (GATEWAY_STATUSES.includes(response.status)) throw new Error(response.statusText);
  if (!response.ok) throw new Refusal((await response.text()).slice(0, 300));
  // A login page on a guest network also answers 200, but not with JSON.
  return response.json() as Promise<Reply>;
}
