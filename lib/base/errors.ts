/** Something that the user wrote cannot be used. The command line exits with 2. */
export class InputError extends Error {
  override name = "InputError";
}

/** The input was sound but the computation could not finish. The command line exits with 3. */
export class RunError extends Error {
  override name = "RunError";
}
