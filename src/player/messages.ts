// What the listener's page and the server tell each other. Nothing here names a condition or a trial.
import type { Question } from '../config/schema.ts';
import type { Texts } from '../config/serve.ts';

/** Both HTML. */
export interface PageText {
  name: string;
  content: string;
}

export interface RatingPage extends PageText {
  sampleRate: number;
  signalCount: number;
}

export interface Guards {
  requireListening: boolean;
  requireRating: boolean;
  requireTopScore: boolean;
}

/** From GET api/test. */
export interface TestInfo {
  /** Differs from one set of stimuli to another. */
  key: string;
  title: string;
  language: string;
  texts: Texts;
  guards: Guards;
  questionnaire: Question[];
  pages: Record<'instructions' | 'volume' | 'finish' | 'sent', PageText> & { consent?: PageText };
}

/** Shown only once the server has everything. */
export interface Completion {
  code?: string;
  returnUrl?: string;
}

/** From POST api/session, which starts or resumes a rater's session. */
export interface Session {
  token: string;
  rater: string;
  /** Training, and then the trials in this rater's order. A page's place here is its position. */
  pages: RatingPage[];
  savedPositions: number[];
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
}

/** For PUT api/session/TOKEN/finish, which answers with a Completion. */
export interface Finish {
  answers: [question: string, answer: string][];
}
