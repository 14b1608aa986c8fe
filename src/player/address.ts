// What the address of the listener's page says of a visitor. Panels and link shorteners differ in their letter case.

const PANEL_IDS = ['PROLIFIC_PID', 'STUDY_ID', 'SESSION_ID', 'workerId', 'assignmentId', 'hitId'];
const LONGEST_ID = 200;
/** MTurk's assignmentId until a worker has accepted the task. */
const NOT_ACCEPTED = 'ASSIGNMENT_ID_NOT_AVAILABLE';

export interface Address {
  /** From `rater`, or else the panel's id for the person. */
  rater?: string;
  /** Under each panel's own spelling of the names. */
  panel: Record<string, string>;
  isPilot: boolean;
  /** A worker is only looking at the task, and nothing may be stored. */
  isPreview: boolean;
}

export function readAddress(query: string): Address {
  const given = new Map<string, string>();
  new URLSearchParams(query).forEach((value, name) => {
    if (!given.get(name.toLowerCase())) given.set(name.toLowerCase(), value.trim().slice(0, LONGEST_ID));
  });
  const panel: Address['panel'] = {};
  for (const name of PANEL_IDS) {
    const value = given.get(name.toLowerCase());
    if (value) panel[name] = value;
  }
  return {
    rater: given.get('rater') || panel.PROLIFIC_PID || panel.workerId,
    panel,
    isPilot: given.get('pilot') === '1',
    isPreview: panel.assignmentId === NOT_ACCEPTED,
  };
}
