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

/** What a formula copied from a paper holds in place of ASCII. */
const TYPESET: Record<string, string> = { "−": "-", "×": "*", "·": "*", "π": " pi ", "\xa0": " " };

export const withPlainSigns = (text: string) =>
  text.replace(/[−×·π\xa0]/g, (sign) => TYPESET[sign]);
