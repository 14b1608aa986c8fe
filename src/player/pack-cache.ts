// Packs that this browser has fetched, kept for a reload whatever a host's cache headers say. The Cache API exists only
// over https, so this is IndexedDB. Where that is blocked or full, every call gives undefined.
import { pause } from './dom.ts';
import { testFolder } from './storage.ts';

const STORE = 'packs';
/** Some browsers never answer the request to open. */
const OPEN_MS = 1000;

function open(): Promise<IDBDatabase | undefined> {
  const opened = new Promise<IDBDatabase>((resolve, reject) => {
    // earlier-notes.ts relies on this name differing from the one that earlier releases used.
    const opening = indexedDB.open(`mushrakit-audio:${testFolder()}`);
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE);
    opening.onsuccess = () => resolve(opening.result);
    opening.onerror = reject;
  });
  return Promise.race([opened, pause(OPEN_MS).then(() => undefined)]).catch(() => undefined);
}

export class PackCache {
  private readonly database = open();

  get(path: string): Promise<Blob | undefined> {
    return this.use((store) => store.get(path));
  }

  async put(path: string, pack: Blob): Promise<void> {
    await this.use((store) => store.put(pack, path));
  }

  async remove(path: string): Promise<void> {
    await this.use((store) => store.delete(path));
  }

  async keepOnly(paths: string[]): Promise<void> {
    for (const path of (await this.use((store) => store.getAllKeys())) ?? [])
      if (!paths.includes(String(path))) await this.remove(String(path));
  }

  private async use<Result>(ask: (store: IDBObjectStore) => IDBRequest<Result>): Promise<Result | undefined> {
    const database = await this.database;
    if (!database) return undefined;
    return new Promise<Result>((resolve, reject) => {
      const transaction = database.transaction(STORE, 'readwrite');
      const asked = ask(transaction.objectStore(STORE));
      transaction.oncomplete = () => resolve(asked.result);
      transaction.onabort = transaction.onerror = reject;
    }).catch(() => undefined);
  }
}
