// States that take several steps to reach. A step proves little unless it meets one, as an outage that nobody notices.
import { trialsDueIn } from './design.ts';
import { DOWN, LOSING_REPLIES } from './wire.ts';

const isWarned = ({ screen }) => screen?.warnsOfUnsaved;
const hasUnsent = (sitting) => sitting.ledger.unsentOf(sitting).length > 0;

/** The entries that came after another sitting of their rater had rated the trial. */
function retakesIn({ entries }) {
  return entries.filter((entry) => {
    const first = entries.find(({ sitting, trial }) => sitting.rater === entry.sitting.rater && trial === entry.trial);
    return first.sitting !== entry.sitting;
  });
}

function hasRevisedRetake({ ledger }) {
  const pages = retakesIn(ledger).map(({ sitting, trial }) => `${sitting.name} ${trial}`);
  return new Set(pages).size < pages.length;
}

const someone = (holds) => (experiment) => experiment.ledger.sittings.some((sitting) => holds(sitting, experiment));

const ON_SERVER_AND_SITE = {
  'a rater was thanked': someone(({ wasThanked }) => wasThanked),
  'answers wait for an outage to end': someone((sitting, { wire }) => wire.fault === DOWN && hasUnsent(sitting)),
  'stored answers are not confirmed': someone(
    (sitting, { wire }) => wire.fault === LOSING_REPLIES && isWarned(sitting),
  ),
  'a trial was rated in two browsers': ({ ledger }) => retakesIn(ledger).length > 0,
};

export const SITUATIONS = {
  'answers wait for a killed server': someone((sitting, { isOnline }) => !isOnline && hasUnsent(sitting)),
  'answers were posted to a redirect': someone((sitting) => sitting.postsToRedirect && hasUnsent(sitting)),
  'a finished rater waits to be thanked': someone(({ screen }) => screen?.kind === 'sending'),
  'a trial was revised in the second browser to rate it': hasRevisedRetake,
  'an unfinished rater is due another number of trials than a new one': someone(
    ({ trialsDue, wasThanked }, { design }) => !wasThanked && trialsDue !== trialsDueIn(design),
  ),
};
for (const [name, holds] of Object.entries(ON_SERVER_AND_SITE)) {
  SITUATIONS[`on the server, ${name}`] = (experiment) => experiment.isServed && holds(experiment);
  SITUATIONS[`on a site, ${name}`] = (experiment) => !experiment.isServed && holds(experiment);
}

export const situationsIn = (experiment) => Object.keys(SITUATIONS).filter((name) => SITUATIONS[name](experiment));
