// The browser's own storage, which its settings may block.

export function recall(key: string): string | undefined {
  try {
    return localStorage.getItem(`mushrakit:${key}`) ?? undefined;
  } catch {
    return undefined;
  }
}

/** Without a value it forgets. Returns whether the browser allowed it. */
export function remember(key: string, value?: string): boolean {
  try {
    if (value === undefined) localStorage.removeItem(`mushrakit:${key}`);
    else localStorage.setItem(`mushrakit:${key}`, value);
    return true;
  } catch {
    return false;
  }
}

/** The address of the test's folder on its host, however the page within it was named. */
export const testFolder = (): string => location.pathname.replace(/[^/]*$/, '');

/** Every page on a host shares one storage, so keys begin with this, which tells a test from any other there. */
export const scopeOf = ({ identity }: { identity: string }): string => `${identity}@${testFolder()}`;

/** Sixteen hex digits. crypto.randomUUID exists only over https. */
export function randomId(): string {
  return [...crypto.getRandomValues(new Uint8Array(8))].map((byte) => byte.toString(16).padStart(2, '0')).join('');
}
