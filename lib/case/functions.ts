/** What an expression may name. mathjs can differentiate all of these, and `Math` has them. */
export const FUNCTIONS =
  "sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp log log10 sqrt cbrt abs pow"
    .split(" ");

/** The reciprocal functions, which also turn up in mathjs's derivatives. */
export const RECIPROCALS = new Map([
  ["sec", "cos"],
  ["csc", "sin"],
  ["cot", "tan"],
  ["sech", "cosh"],
  ["csch", "sinh"],
  ["coth", "tanh"],
]);

export const CONSTANTS = new Map([["pi", Math.PI], ["e", Math.E]]);
