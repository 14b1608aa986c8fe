// The last page. Only a confirmed save earns the test's own "Thank you", which says that everything is saved.
import { contactLine } from './contact.ts';
import { button, byId, element, filled } from './dom.ts';
import type { Completion } from './messages.ts';
import { showPage, showWords } from './screen.ts';
import type { Sitting } from './sitting.ts';

function rewardOf({ test: { texts } }: Sitting, { code, returnUrl }: Completion): HTMLElement {
  return element(
    'div',
    {},
    code !== undefined && element('p', {}, texts.completionCode, ' ', element('strong', { className: 'code' }, code)),
    returnUrl !== undefined && element('p', {}, element('a', { href: returnUrl }, texts.returnLink)),
  );
}

/** On a static site, a download may end the test. This is the page before it, and the one after. */
function showDownloadPage(sitting: Sitting): void {
  const { backend, test, session, outbox } = sitting;
  const { texts } = test;
  const contact = contactLine(test);
  const whoGetsIt = contact && element('p', {}, contact);
  const download = (): void => outbox.download();
  if (!outbox.isDownloaded) {
    showWords(texts.lastStep, texts.sendFile, whoGetsIt, button(texts.download, download, 'primary'));
    return;
  }
  const completion = backend.completionOf?.(session);
  showWords(
    texts.sendNow,
    filled(texts.sendDownloaded, { file: outbox.fileName }),
    // While sending fails, the notice of that has the contact and the button.
    !backend.save && whoGetsIt,
    completion !== undefined && rewardOf(sitting, completion),
    !backend.save && button(texts.downloadAgain, download),
  );
}

export async function endingPage(sitting: Sitting): Promise<void> {
  const { backend, test, outbox } = sitting;
  if (backend.isStatic) outbox.onDownload = () => showDownloadPage(sitting);
  if (backend.isStatic && (!backend.save || outbox.isDownloaded)) showDownloadPage(sitting);
  else byId('page').replaceChildren(element('h1', { role: 'status' }, test.texts.sending));

  const completion = await outbox.completed;
  showPage(test.pages.sent);
  // The text may well say that the tab can be closed.
  byId('page').firstElementChild?.after(rewardOf(sitting, completion));
}
