// The file that is downloaded or posted. src/ratings/download.ts reads it.
import type { Listener, Parcel } from './backend.ts';

/** Everything so far; or, for a parcel other than the finish, only that. A receiver may answer with the `receipt`. */
export function answersFile({ visitor, session, notes }: Listener, parcel?: Parcel, receipt?: string): string {
  const isWhole = !parcel || parcel.kind === 'finish';
  const page = parcel?.kind === 'page' ? { [parcel.position]: notes.results[parcel.position] } : {};
  return JSON.stringify({
    format: 'mushrakit-answers',
    formatVersion: 4,
    receipt,
    // By default DataPipe takes only files that have this field.
    trial_type: 'mushrakit',
    rater: session.rater,
    panel: visitor.panel,
    startedAt: notes.startedAt,
    consentedAt: notes.consentedAt,
    finishedAt: isWhole ? notes.finishedAt : undefined,
    isTestUncertain: notes.isTestUncertain,
    sealedPlan: session.sealedPlan,
    attempts: notes.attempts,
    results: isWhole ? notes.results : page,
    answers: (isWhole && notes.finish?.answers) || [],
  });
}
