/** FNV-1a, of 32 bits. Browsers offer their own digests only over https. It picks raters' orders, so it must never change. */
export function hashOf(text: string): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hash >>> 0;
}
