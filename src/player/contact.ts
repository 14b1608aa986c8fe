// Whom a listener can turn to.
import { element } from './dom.ts';
import type { TestInfo } from './messages.ts';

const WEB_OR_MAIL_ADDRESS = /(https?:\/\/[^\s<>]*[^\s<>.,;:)]|[\w.+-]+@[\w-]+(?:\.[\w-]+)+)/;

/** The config's `contact` as text, with each web or e-mail address in it as a link. False if there is none. */
export function contactLine({ contact, texts }: TestInfo): HTMLElement | false {
  if (!contact) return false;
  const pieces = texts.contact.replace('{contact}', () => contact).split(WEB_OR_MAIL_ADDRESS);
  // A new tab, so that following the link does not leave the test.
  const linkTo = (address: string): HTMLElement =>
    element(
      'a',
      { href: /^https?:/.test(address) ? address : `mailto:${address}`, target: '_blank', rel: 'noreferrer' },
      address,
    );
  return element('span', {}, ...pieces.map((piece, i) => (i % 2 === 1 ? linkTo(piece) : piece)));
}
