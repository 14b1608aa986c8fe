import fc from 'fast-check';
import { InputError } from '../../src/io/errors.ts';

/** `bytes` with a few bytes replaced, inserted or removed within the first `reach`, and perhaps cut short. */
export function damaged(bytes, reach = bytes.length) {
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 255, ...Buffer.from('"\n,;:-[{&*0 ')));
  const edit = fc.tuple(fc.nat(reach - 1), fc.nat(1), fc.array(byte, { maxLength: 1 }));
  return fc
    .tuple(fc.array(edit, { minLength: 1, maxLength: 4 }), fc.option(fc.nat(bytes.length), { freq: 2 }))
    .map(([edits, end]) => {
      const copy = [...bytes];
      for (const [at, removed, inserted] of edits) copy.splice(at, removed, ...inserted);
      return Buffer.from(copy.slice(0, end ?? undefined));
    });
}

/** Whether `read` either succeeds, or fails with an error for the user that names `file`. */
export function failsClearly(read, file) {
  try {
    read();
    return true;
  } catch (error) {
    if (error instanceof InputError) return error.message.includes(file);
    throw error;
  }
}
