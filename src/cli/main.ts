#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { InputError } from '../io/errors.ts';
import { explainSystemError, packageVersion } from '../io/files.ts';
import { addAnalyze } from './analyze.ts';
import { addBuild } from './build.ts';
import { addDemo } from './demo.ts';
import { addInpaint } from './inpaint.ts';
import { addSimulate } from './simulate.ts';
import { printError } from './terminal.ts';

const [BAD_INPUT, BAD_USAGE] = [1, 2];

// Exiting in the ordinary way lets half-written output be removed.
process.once('SIGINT', () => process.exit(130));
process.once('SIGTERM', () => process.exit(143));
// A reader such as "head" may stop listening; the work still has to finish.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}

const program = new Command('mushrakit')
  .description('MUSHRA listening tests for audio inpainting')
  .version(packageVersion())
  .showHelpAfterError('Add --help to see what is expected.')
  .exitOverride();
// Each command imports its own machinery only when it runs, which keeps start-up short.
for (const add of [addDemo, addBuild, addSimulate, addAnalyze, addInpaint]) add(program);

try {
  await program.parseAsync();
} catch (thrown) {
  const error = explainSystemError(thrown);
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : BAD_USAGE;
  } else {
    const message = error instanceof Error ? error.message : String(error);
    printError(
      error instanceof InputError
        ? message
        : `mushrakit failed unexpectedly: ${message}. Please report this with the command that you ran.`,
    );
    process.exitCode = BAD_INPUT;
  }
}
