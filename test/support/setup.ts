import fc from 'fast-check';

fc.configureGlobal({ seed: 1534, numRuns: 100 });
