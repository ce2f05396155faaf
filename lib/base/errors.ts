const LONGEST_QUOTE = 240;
/** Room for a long path. */
const LONGEST_WORD = 400;
/** Room for a list of groups, or for what another program has said. */
const LONGEST_MESSAGE = 3000;

/** The text, without its middle if it is longer than `most`. */
export function shorten(text: string, most = 60): string {
  if (text.length <= most) return text;
  const tail = Math.floor(most / 3);
  return `${text.slice(0, most - tail - 3)}...${text.slice(-tail)}`.toWellFormed();
}

/**
 * A message may quote whatever the user wrote, at any length: it is cut here. Its start and its end
 * stay, which hold the place and the mend.
 */
function bounded(message: string): string {
  const cut = message
    .replace(/"[^"]*"/g, (quote) => shorten(quote, LONGEST_QUOTE))
    .replace(/\S+/g, (word) => shorten(word, LONGEST_WORD));
  return shorten(cut, LONGEST_MESSAGE);
}

class ExplainedError extends Error {
  constructor(message = "", options?: ErrorOptions) {
    super(bounded(String(message)), options);
  }
}

/** Something that the user wrote cannot be used. The command line exits with 2. */
export class InputError extends ExplainedError {
  override name = "InputError";
}

/** The input was sound but the computation could not finish. The command line exits with 3. */
export class RunError extends ExplainedError {
  override name = "RunError";
}

/** Runs `action`, and throws what `reword` makes of the message of an `InputError` from it. */
export function rewording<T>(action: () => T, reword: (message: string) => InputError): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof InputError ? reword(error.message) : error;
  }
}
