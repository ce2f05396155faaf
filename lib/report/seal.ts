/** A seal in an image file says that tetwave wrote it, under which name, and of what figure. */
import { Buffer } from "node:buffer";
import { crc32 } from "node:zlib";
import { readBeginning } from "../base/files.ts";
import { sha256 } from "../base/hash.ts";
import { VERSION } from "../base/package_files.ts";
import type { Figure } from "../results/figure.ts";
import { chartConfig } from "./chart_config.ts";
import { STAMP } from "./content.ts";

/** A PNG file's signature and header chunk, which must come first. */
const PNG_HEAD_BYTES = 33;
/** Version 0.1.0 ended the SVG file with this, and left the PNG file beside it without a seal. */
const FIRST_SEAL = new RegExp(`<!-- ${STAMP}, of [0-9a-f]{64} -->\\s*$`);

/** It holds the name, so a copy that a user keeps under another name is the user's. */
const sealStart = (name: string) => `${STAMP}, as ${sha256(name)}`;

/** `content` is all that decides the image. */
export function sealOfContent(name: string, content: string): string {
  return `${sealStart(name)}, of ${sha256(VERSION + content)}`;
}

export function sealOf(figure: Figure): string {
  return sealOfContent(figure.name, chartConfig + JSON.stringify(figure));
}

export function sealSvg(svg: string, seal: string): string {
  return svg.replace("<svg ", `<!-- ${seal} -->\n<svg `);
}

/** Adds a text chunk: its length, its type and content, and their checksum. */
export function sealPng(png: Uint8Array, seal: string): Uint8Array {
  const bigEndian = (value: number) => {
    const bytes = Buffer.alloc(4);
    bytes.writeUInt32BE(value);
    return bytes;
  };
  const content = `Comment\0${seal}`;
  const typed = Buffer.from(`tEXt${content}`);
  const chunk = [bigEndian(content.length), typed, bigEndian(crc32(typed))];
  return Buffer.concat([png.subarray(0, PNG_HEAD_BYTES), ...chunk, png.subarray(PNG_HEAD_BYTES)]);
}

/** The seal of a file that tetwave wrote for a figure called `name`. */
export async function readSeal(path: string, name: string): Promise<string | undefined> {
  const pattern = new RegExp(`${sealStart(name)}, of [0-9a-f]{64}`);
  return (await readBeginning(path))?.match(pattern)?.[0];
}

export async function hasFirstSeal(svgPath: string): Promise<boolean> {
  return FIRST_SEAL.test(await Deno.readTextFile(svgPath).catch(() => ""));
}
