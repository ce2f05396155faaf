/** Characters that XML 1.0 cannot hold, even as references. */
const FORBIDDEN = /[^\t\n\r\u0020-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;

/** Text for an element's content or a quoted attribute, in XML or HTML. */
export function escapeMarkup(text: string): string {
  return text.replace(/[&<>"\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Text as the value of an XML attribute, quotes included. */
export function xmlAttribute(text: string): string {
  return `"${escapeMarkup(text.replace(FORBIDDEN, "\uFFFD"))}"`;
}
