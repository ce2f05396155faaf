const SNIFFED_BYTES = 512;

/**
 * The byte order if the bytes are UTF-16. Without a byte-order mark it shows in the zero bytes:
 * our formats start with mostly ASCII, whose code units are half zero.
 */
export function utf16Encoding(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const units = Math.floor(Math.min(bytes.length, SNIFFED_BYTES) / 2);
  let little = 0;
  let big = 0;
  for (let unit = 0; unit < units; unit++) {
    const first = bytes[2 * unit];
    const second = bytes[2 * unit + 1];
    if (first === 0 && second === 0) return undefined;
    if (second === 0) little++;
    if (first === 0) big++;
  }
  if (Math.max(little, big) <= units / 4) return undefined;
  return little > big ? "utf-16le" : "utf-16be";
}

/**
 * The text of a file as editors save it: UTF-8 or UTF-16, with or without a byte-order mark.
 * Anything else is read as Windows-1252, which keeps ASCII intact and maps every other byte to a
 * character of its own, so a name in any one legacy code page still matches itself across files.
 */
export function decodeText(bytes: Uint8Array): string {
  const wide = utf16Encoding(bytes);
  if (wide) return withoutMarks(new TextDecoder(wide).decode(bytes));
  try {
    return withoutMarks(new TextDecoder("utf-8", { fatal: true }).decode(bytes));
  } catch {
    return new TextDecoder("windows-1252").decode(bytes.subarray(utf8MarkLength(bytes)));
  }
}

/** How many leading bytes are UTF-8 byte-order marks. Tools that re-save a file may add a second. */
function utf8MarkLength(bytes: Uint8Array): number {
  let at = 0;
  while (bytes[at] === 0xef && bytes[at + 1] === 0xbb && bytes[at + 2] === 0xbf) at += 3;
  return at;
}

/** The bytes in an encoding that keeps ASCII as it is, and without a byte-order mark. */
export function narrowed(bytes: Uint8Array): Uint8Array {
  if (utf16Encoding(bytes)) return new TextEncoder().encode(decodeText(bytes));
  return bytes.subarray(utf8MarkLength(bytes));
}

function withoutMarks(text: string): string {
  return text.replace(/^\uFEFF+/, "");
}
