import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { GapFill, GapTask } from '../inpaint/fill-gap.ts';
import { packagePath, sha256 } from '../io/files.ts';

const CHECKSUM_LENGTH = 64;

/** A digest of the code that computes fills. Unlike a version number, it cannot be forgotten when that code changes. */
function algorithmVersion(): string {
  const modules = ['dsp', 'inpaint'].flatMap((folder) =>
    readdirSync(packagePath('dist', folder))
      .filter((name) => name.endsWith('.js'))
      .sort()
      .map((name) => join(folder, name)),
  );
  return sha256(
    ...['kernels.wasm', join('stats', 'random.js'), ...modules].map((name) => readFileSync(packagePath('dist', name))),
  );
}

/**
 * Fills on disk, a file each, named by a hash of all that they depend on. A file is a checksum, a line of JSON with the
 * warnings, and the samples. The checksum covers the name too.
 */
export class FillCache {
  private readonly version = algorithmVersion();

  constructor(private readonly folder: string) {}

  keyOf({ method, settings, scene }: GapTask): string {
    const { samples, missing, ...shape } = scene;
    return sha256(JSON.stringify([this.version, method, settings, shape]), samples, missing);
  }

  /** Undefined if the entry is absent, unreadable or damaged. */
  read(key: string): GapFill | undefined {
    let bytes: Buffer;
    try {
      bytes = readFileSync(join(this.folder, key));
    } catch {
      return undefined;
    }
    const body = bytes.subarray(CHECKSUM_LENGTH);
    if (bytes.toString('latin1', 0, CHECKSUM_LENGTH) !== sha256(key, body)) return undefined;
    const lineEnd = body.indexOf('\n');
    return {
      warnings: JSON.parse(body.toString('utf8', 0, lineEnd)) as string[],
      samples: new Float64Array(new Uint8Array(body.subarray(lineEnd + 1)).buffer),
    };
  }

  write(key: string, { samples, warnings }: GapFill): void {
    const body = Buffer.concat([
      Buffer.from(`${JSON.stringify(warnings)}\n`),
      new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength),
    ]);
    mkdirSync(this.folder, { recursive: true });
    writeFileSync(join(this.folder, key), Buffer.concat([Buffer.from(sha256(key, body)), body]));
  }
}
