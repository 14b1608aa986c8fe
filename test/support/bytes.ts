/** A buffer in the form in which the audio readers take a file. */
export const bytesIn = (buffer) => ({ size: buffer.length, read: (at, length) => buffer.subarray(at, at + length) });
