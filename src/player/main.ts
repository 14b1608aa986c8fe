// The listener's way through a test. This folder runs in Safari 15, Firefox 102 and Chrome 100, without a bundler; only
// host/ runs in Node.
import { arrive, untilReached } from './arrival.ts';
import { byId, filled } from './dom.ts';
import { endingPage } from './ending.ts';
import { checkHeadphones } from './headphone-pages.ts';
import type { PageText } from './messages.ts';
import { finishPage, textPage, volumePage } from './pages.ts';
import { isFinished, isOpen } from './progress.ts';
import { ratingPage } from './rating-page.ts';
import { serverBackend } from './server-backend.ts';
import { siteBackend } from './site-backend.ts';
import type { Sitting } from './sitting.ts';

async function introduce({ test, notebook }: Sitting, position: number, intros: PageText[]): Promise<void> {
  byId('progress').textContent = '';
  if ((notebook.notes.introduced ?? -1) >= position) return;
  for (const page of intros) await textPage(test, page);
  notebook.write({ introduced: position });
}

async function ratePages(sitting: Sitting): Promise<void> {
  const { test, session, notebook } = sitting;
  const { notes } = notebook;
  const trials = session.pages.filter(({ isTraining }) => !isTraining);
  const isReopened = (position: number): boolean =>
    test.allowBack && !notes.finish && Boolean(notes.results[position] && notes.drafts[position]);
  for (let position = 0; position < session.pages.length; ) {
    if (!isOpen(session, notes, position) && !isReopened(position)) {
      position++;
      continue;
    }
    const page = session.pages[position];
    await introduce(sitting, position, page.intros);
    const place = { number: trials.indexOf(page) + 1, count: trials.length };
    if (!page.isTraining) byId('progress').textContent = filled(test.texts.progress, place);
    // Only to a trial that was rated in this browser, and not across a block's opening text.
    const previous = trials.includes(session.pages[position - 1]) && !page.isTraining && notes.results[position - 1];
    const step = await ratingPage(sitting, position, test.allowBack && page.intros.length === 0 && Boolean(previous));
    position += step;
    if (step < 0) notebook.keepDraft(position, notes.results[position]);
  }
}

async function takeTest(): Promise<void> {
  const backend = await untilReached('static' in document.documentElement.dataset ? siteBackend : serverBackend);
  const { test } = backend;
  document.title = byId('title').textContent = test.title;
  document.documentElement.lang = test.language;
  const sitting = await arrive(backend);
  if (!sitting) return;

  const { session, notebook, outbox, loader } = sitting;
  const first = session.pages.findIndex((_, position) => isOpen(session, notebook.notes, position));
  if (first === 0 && !(await checkHeadphones(sitting))) return;
  if (first >= 0 && !notebook.notes.hasSetVolume) {
    await volumePage(sitting, first);
    notebook.write({ hasSetVolume: true });
  }
  await ratePages(sitting);
  byId('progress').textContent = '';
  loader.keepOnly([]);
  if (!isFinished(session, notebook.notes)) {
    await introduce(sitting, session.pages.length, session.closing);
    await finishPage(sitting);
  }
  outbox.send();
  await endingPage(sitting);
}

// templates/player/supported.js has told an older browser so.
if (!('unsupported' in document.documentElement.dataset)) void takeTest();
