/** With TETWAVE_NIGHTLY=1 the tests include those that take too long for every commit. */
export const isNightly = Deno.env.get("TETWAVE_NIGHTLY") === "1";
