// What the listener's page and the server tell each other. Nothing here names a trial, nor a condition
// unless the test shows their names.

import type { Attempt, CheckRule } from '../study/headphones.ts';
import type { Texts } from '../study/languages/en.ts';
import type { Controls } from '../study/model.ts';
import type { Question } from '../study/questionnaire.ts';
import type { Mark, Scale } from '../study/scale.ts';

/** Both HTML. */
export interface PageText {
  name: string;
  content: string;
}

export interface ShownScale extends Omit<Scale, 'labels'> {
  marks: Mark[];
  ticks: number[];
}

export interface RatingPage extends PageText {
  sampleRate: number;
  lengthSamples: number;
  signalCount: number;
  /** The address of the page's pack, and the track of each signal in it. The open reference is track 0. */
  audio: string;
  tracks: number[];
  isTraining: boolean;
  /** Pages of text that come before it. */
  intros: PageText[];
  scale: ShownScale;
  controls: Omit<Controls, 'showNames' | 'signalOrder'>;
  /** Whether one signal is the open reference itself, and so deserves the top score. */
  hasTopSignal: boolean;
  names?: string[];
}

export interface Guards {
  requireListening: boolean;
  requireRating: boolean;
  requireTopScore: boolean;
}

/** From GET api/test. */
export interface TestInfo {
  /** Differs from one set of stimuli to another. Earlier releases kept an anonymous listener's id under it. */
  key: string;
  /** Differs from one test to another: with its id, its stimuli, its questions or its scales. */
  identity: string;
  title: string;
  contact?: string;
  language: string;
  texts: Texts;
  guards: Guards;
  allowBack: boolean;
  checks: CheckRule[];
  requireHeadphones: boolean;
  questionnaire: Question[];
  pages: Record<'instructions' | 'volume' | 'finish' | 'sent', PageText> & { consent?: PageText };
}

/** Shown only once the server has everything. */
export interface Completion {
  code?: string;
  returnUrl?: string;
}

/** Who has opened the page. */
export interface Visitor {
  rater: string;
  /** The ids that a panel put in the address. */
  panel: Record<string, string>;
  isPilot: boolean;
}

/** From POST api/visit, which stores nothing. */
export interface Visit {
  /** If this visitor has started before. */
  session?: Session;
  /** The packs that a new session is likely to need first. */
  audio: string[];
}

/** From POST api/session, which starts or resumes a rater's session. */
export interface Session {
  token: string;
  rater: string;
  /** Training and trials, in this rater's order. A page's place here is its position. */
  pages: RatingPage[];
  /** Pages of text after the last of them. */
  closing: PageText[];
  savedPositions: number[];
  /** Only a server knows it. */
  startedAt?: string;
  /** At the headphone checks. PUT api/session/TOKEN/checks adds to them. */
  attempts: Attempt[];
  completion?: Completion;
  /** The rater's order, encrypted. It goes into a download, so that `analyze` can read that without the server. */
  sealedPlan: string;
}

export interface SignalResult {
  score: number | null;
  plays: number;
  listenMs: number;
}

/** For PUT api/session/TOKEN/pages/POSITION. Signals are in the order shown. */
export interface PageResult {
  signals: SignalResult[];
  timeMs: number;
  consented: boolean;
  comment?: string;
  /** How often the listener has come back and changed the page. A sitting's latest revision stands. */
  revision?: number;
  /** The browser's own id for its time at the test. */
  sitting?: string;
  /** When the page was first finished. */
  ratedAt?: string;
}

/** For PUT api/session/TOKEN/finish, which answers with a Completion. */
export interface Finish {
  answers: [question: string, answer: string][];
}

/** A static site's test.json. */
export interface SiteInfo {
  test: TestInfo;
  /** Where answers are posted; with `experiment`, in DataPipe's protocol. */
  receiver?: { url: string; experiment?: string };
  completion: Completion;
  /** A regular expression for raters' ids. */
  raterPattern: string;
  orderCount: number;
  /** By a release whose notes in listeners' browsers did not name their test. Only then are such notes taken up. */
  wasPublishedEarlier?: boolean;
}

/** A static site's orders/N.json, one of the orders that were drawn in advance. */
export interface SiteOrder extends Pick<Session, 'pages' | 'closing' | 'sealedPlan'> {
  /** Changes with the order, so that answers are never paired with another. */
  key: string;
  /** The order that such a release had in this place, if it was another. */
  earlier?: SiteOrder;
}
