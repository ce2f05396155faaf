import { escapeMarkdown, markdownTable } from "../base/display.ts";
import { type Section, STAMP } from "./content.ts";

/** The tables, under their sections' headings and with the words that qualify them. */
export function markdownTables(sections: readonly Section[]): string {
  const blocks = sections.filter(({ tables }) => tables.length > 0).flatMap((section) => [
    `## ${escapeMarkdown(section.title)}`,
    ...[...section.answer ?? [], ...section.paragraphs, ...section.warnings ?? []]
      .map(escapeMarkdown),
    ...section.tables.map((table) => markdownTable(table)),
  ]);
  return [`<!-- ${STAMP}. -->`, ...blocks].join("\n\n") + "\n";
}
