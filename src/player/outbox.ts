// Sends what the listener has finished until each part is confirmed, and tells them while one is not.
import { answersFile } from './answers-file.ts';
import { type Backend, type Listener, type Parcel, Refusal } from './backend.ts';
import { contactLine } from './contact.ts';
import { button, byId, element, filled } from './dom.ts';
import type { Completion, Session, Visitor } from './messages.ts';
import type { Notebook, Notes } from './notebook.ts';

const FIRST_WAIT_MS = 500;
/** A static site's receiver is someone else's service, and may store every try. */
const LONGEST_WAIT_MS = { server: 5000, site: 60_000 };

const pageKey = (position: number, revision = 0): string => `page${position}${revision > 0 ? `r${revision}` : ''}`;

function parcelsIn({ attempts, results, finish }: Notes): Parcel[] {
  const parcels: Parcel[] = Object.entries(results).map(([position, { revision }]) => ({
    kind: 'page',
    key: pageKey(Number(position), revision),
    position: Number(position),
  }));
  if (attempts.length > 0) parcels.unshift({ kind: 'checks', key: `checks${attempts.length}` });
  if (finish) parcels.push({ kind: 'finish', key: 'finish' });
  return parcels;
}

/** Of the parcels that were confirmed on an earlier visit, those that need not be sent again. */
function stillConfirmed({ receiver, isStatic }: Backend, session: Session, notes: Notes): string[] {
  // Earlier releases noted no receiver, and took a redirect for a confirmation.
  if (notes.confirmedBy !== receiver) return [];
  if (isStatic) return notes.confirmed;
  // A server says itself what it has, which after a restored backup may be less than it confirmed.
  const onServer = [...session.savedPositions.map((position) => pageKey(position)), session.completion && 'finish'];
  return notes.confirmed.filter((key) => onServer.includes(key));
}

export class Outbox {
  /** Settles once every page and the questionnaire are confirmed. The answers are then erased from this browser. */
  readonly completed: Promise<Completion>;
  readonly fileName: string;
  onDownload = (): void => {};
  private readonly listener: Listener;
  private completion?: Completion;
  private wake = (): void => {};
  private shown = '';

  constructor(
    private readonly backend: Backend,
    visitor: Visitor,
    session: Session,
    private readonly notebook: Notebook,
  ) {
    const { notes } = notebook;
    this.listener = { visitor, session, notes };
    this.fileName = `answers-${session.rater.replace(':', '-')}.json`;
    notebook.write({ confirmed: stillConfirmed(backend, session, notes), confirmedBy: backend.receiver });
    this.completion = session.completion ?? (this.isConfirmed('finish') ? backend.completionOf?.(session) : undefined);
    this.completed = this.run();
    addEventListener('online', () => this.wake());
    addEventListener('beforeunload', (event) => {
      if (notebook.isDisplaced || !this.isAtRisk || !(backend.save || notes.finish || !notebook.isDurable)) return;
      event.preventDefault();
      event.returnValue = true;
    });
  }

  /** Whether anything is neither confirmed nor downloaded. */
  get isAtRisk(): boolean {
    return this.waiting().some(({ key }) => !this.listener.notes.downloaded.includes(key));
  }

  /** Whether something is not confirmed, and all of that is in the listener's last download. */
  get isDownloaded(): boolean {
    return this.waiting().length > 0 && !this.isAtRisk;
  }

  /** Call after writing to the notebook. */
  send(): void {
    this.wake();
  }

  /** One from the middle of the test gets another name, so that `fileName` is that of the file with everything. */
  download({ isLast = this.listener.notes.finish !== undefined } = {}): void {
    const pageCount = Object.keys(this.listener.notes.results).length;
    const name = isLast ? this.fileName : this.fileName.replace(/\.json$/, `-part-${pageCount}.json`);
    const href = URL.createObjectURL(new Blob([answersFile(this.listener)], { type: 'application/json' }));
    element('a', { href, download: name }).click();
    this.notebook.write({ downloaded: parcelsIn(this.listener.notes).map(({ key }) => key) });
    this.onDownload();
  }

  private isConfirmed(key: string): boolean {
    return this.listener.notes.confirmed.includes(key);
  }

  private waiting(): Parcel[] {
    return parcelsIn(this.listener.notes).filter(({ key }) => !this.isConfirmed(key));
  }

  private async sendParcel(parcel: Parcel): Promise<void> {
    const { notes } = this.listener;
    const holdsEverything = this.backend.isStatic && parcel.kind === 'finish';
    const keys = (holdsEverything ? this.waiting() : [parcel]).map(({ key }) => key);
    this.completion = (await this.backend.save?.(parcel, this.listener)) ?? this.completion;
    this.notebook.write({ confirmed: [...notes.confirmed, ...keys] });
  }

  /** One failure holds up no other parcel: a receiver may have stored what it failed to confirm. Returns the trouble. */
  private async sendWaiting(): Promise<string> {
    const { isStatic, test } = this.backend;
    const parcels = this.waiting();
    // A static site's last parcel holds all the others, and spares them. A server takes it only after them.
    if (isStatic) parcels.sort((a, b) => Number(b.kind === 'finish') - Number(a.kind === 'finish'));
    let trouble = '';
    for (const parcel of parcels) {
      if (this.notebook.isDisplaced || (parcel.kind === 'finish' && trouble)) break;
      // The listener may have gone back and changed the page meanwhile, and it then has another key.
      if (!this.waiting().some(({ key }) => key === parcel.key)) continue;
      try {
        await this.sendParcel(parcel);
      } catch (error) {
        const { notSaved, unreachable } = test.texts;
        trouble ||= error instanceof Refusal ? filled(notSaved, { reason: error.message }) : unreachable;
        this.show(trouble);
      }
    }
    return trouble;
  }

  private async run(): Promise<Completion> {
    for (let failures = 0; ; ) {
      let isWoken = false;
      this.wake = () => {
        isWoken = true;
      };
      const trouble = this.backend.save ? await this.sendWaiting() : '';
      this.show(trouble);
      failures = trouble ? failures + 1 : 0;
      if (this.completion && this.waiting().length === 0) {
        this.notebook.erase();
        this.backend.forget?.(this.listener.session);
        return this.completion;
      }
      if (isWoken) continue;
      const longest = LONGEST_WAIT_MS[this.backend.isStatic ? 'site' : 'server'];
      await new Promise<void>((resume) => {
        this.wake = resume;
        if (trouble) setTimeout(resume, Math.min(longest, FIRST_WAIT_MS * 2 ** (failures - 1)));
      });
    }
  }

  private show(trouble: string): void {
    if (trouble === this.shown) return;
    this.shown = trouble;
    const { test } = this.backend;
    const message = element('p', {}, `${trouble} ${test.texts.downloadHint} `, contactLine(test));
    byId('trouble').replaceChildren(...(trouble ? [message, button(test.texts.download, () => this.download())] : []));
  }
}
