/** Keeps a command going when its standard output or error cannot be written. */
import { reasonOf } from "../base/files.ts";

/** A pipe that was closed, as by `head`, or a terminal that was: the reader wants no more. */
const READER_LEFT = /Broken pipe|Input\/output error|pipe (is being closed|has been ended)/i;

/** Makes `console` safe. `isLost` says whether output that someone wanted could not be written. */
export function guardOutput(): { isLost: boolean } {
  const state = { isLost: false };
  const { log, error } = console;
  console.error = (...parts) => {
    try {
      error(...parts);
    } catch {
      // There is nowhere left to say so.
    }
  };
  console.log = (...parts) => {
    try {
      log(...parts);
    } catch (failure) {
      const reason = reasonOf(failure);
      if (state.isLost || READER_LEFT.test(reason)) return;
      state.isLost = true;
      console.error("error: cannot write to standard output: %s. Files are still written.", reason);
    }
  };
  return state;
}
