import { assert, assertAlmostEquals, assertEquals, assertStringIncludes } from "@std/assert";
import { BENCH } from "../../testing/report.ts";
import { SMALL_CONVERGENCE } from "../../testing/cases.ts";
import { composeReport } from "./compose.ts";

const record = (name, spec, more) => ({
  ...BENCH,
  ...{ name, case: spec, runs: [], tables: [], verdicts: [], precision: "f64" },
  backend: { name: "gpu", device: "pipe", software: true, threads: 1 },
  timings: { started: BENCH.started, seconds: 1 },
  ...more,
});
const compose = (...cases) => composeReport({ cases, warnings: [] });

/** A study whose L2 error is h³ and whose curl error is h², or zero. */
function study(name, changes, curl = (h) => h ** 2) {
  const rows = [1, 2, 3].map((level) => {
    const h = 2 ** -level;
    return { element: "EJ1", level, h, size: h, l2: h ** 3, l2_eoc: 3, curl: curl(h), curl_eoc: 2 };
  });
  const tables = [{ name: "convergence", rows }];
  return { record: record(name, { ...SMALL_CONVERGENCE, ...changes }, { tables }) };
}

Deno.test("a slope guide has the order that it names, and lies below its curve", () => {
  const { figures } = compose(study("a")).sections[0];
  [[3, "O(h³)"], [2, "O(h²)"]].forEach(([order, label], i) => {
    const guide = figures[i].series.at(-1);
    const [[x0, y0], [x1, y1]] = guide.points;
    assertEquals(guide.label, label);
    assertAlmostEquals(Math.log(y1 / y0) / Math.log(x1 / x0), order, 1e-12);
    assert(y0 < x0 ** order && figures[i].y.min < y0);
  });
});

Deno.test("errors of zero, which no logarithmic axis holds, get no figure", () => {
  const { figures } = compose(study("a", {}, () => 0)).sections[0];
  assertEquals(figures.map(({ name }) => name), ["a-l2"]);
});

Deno.test("the paper's cases lead, under a note that is computed from their values", () => {
  const quoting = (table, curl) => ({
    paper: [{ element: "EJ1", table, rows: [{ level: 2, l2: 2 / 64, curl: curl / 16 }] }],
  });
  const { sections } = compose(study("a"), study("b", quoting(3, 7)), study("c", quoting(1, 0.5)));
  assertEquals(
    sections.map(({ title }) => title),
    [
      "The paper's tests, repeated",
      "Beside the paper",
      "c",
      "b",
      "The lumped mass matrix",
      "a",
      "Where it was run",
      "Glossary",
    ],
  );
  const note = sections[1].paragraphs.join(" ");
  for (
    const part of ["not the paper's", "L2 errors are 2.00 times", "0.50 to 7.00", "3, in the curl"]
  ) {
    assertStringIncludes(note, part);
  }
  assertStringIncludes(compose(study("c", quoting(1, 2))).sections[1].paragraphs[1], "All agree");
});

Deno.test("the paper's report opens with the orders and their figure, which it shows once", () => {
  const paper = [{ element: "EJ1", rows: [{ level: 3, l2: 1, l2_eoc: 2.5 }] }];
  const [opening, , own] = compose(study("a", { paper })).sections;
  assertEquals(opening.answer, ["a: EJ1 has order 3.00 (2.50) in L² and 2.00 in the curl."]);
  assertEquals([opening, own].map(({ figures }) => figures.map(({ name }) => name)), [
    ["a-l2"],
    ["a-curl"],
  ]);
});

Deno.test("the four-point measure is compared on every level, unless the result lacks it", () => {
  const paper = [{ element: "EJ1", rows: [{ level: 1, curl: 6 }, { level: 2, curl: 3 }] }];
  const measured = (name, value) => {
    const stored = study(name, { paper });
    for (const row of stored.record.tables[0].rows) row.curl_four_point = value;
    return stored;
  };
  const [, note, own] = compose(measured("a", 4), measured("b", 5)).sections;
  assertStringIncludes(note.paragraphs[2], "1.20 to 1.50 on level 1 and 0.60 to 0.75 on level 2.");
  assertStringIncludes(note.paragraphs[3], "does not prove");
  assertEquals(own.figures.at(-1).series.map(({ points }) => points.map(([, y]) => y)), [
    [4, 4, 4],
    [6, 3],
  ]);
  const released = compose(study("a", { paper })).sections.slice(0, -1);
  assert(!/four.point/i.test(JSON.stringify(released)));
});

Deno.test("a software adapter is called that wherever its times appear", () => {
  const { sections } = composeReport({ cases: [study("a")], bench: BENCH, warnings: [] });
  const [, bench, provenance] = sections;
  const [step, finest, span] = bench.figures;
  assertEquals(bench.tables[0].rows[1].slice(0, 3), ["GPU (software adapter)", "2.00", "4.00"]);
  for (const { caption } of [step, finest]) assertStringIncludes(caption, "software adapter");
  assertEquals(finest.series.map(({ label }) => label), ["80.0", "4.00"]);
  assertEquals(span.y.ticks, [[0, "a peer"]]);
  for (const row of provenance.tables[1].rows) assertStringIncludes(row[2], "software adapter");
  assertEquals(bench.targets.map(({ status }) => status), ["met"]);
});

Deno.test("every machine of a merged result is listed", () => {
  const { record } = study("a");
  const { machine } = record;
  record.shards = [{ machine }, { machine: { ...machine, cpu: "other" } }, { machine }];
  const [setUps, runs] = compose({ record }).sections.at(-1).tables;
  assertEquals([setUps.rows.length, runs.rows[0][1]], [2, "1, 2"]);
});

Deno.test("an element has one colour, whichever others stand beside it", () => {
  const withRows = (...elements) => {
    const { record } = study("a", { elements });
    const [table] = record.tables;
    table.rows = elements.flatMap((element) => table.rows.map((row) => ({ ...row, element })));
    const { series } = compose({ record }).sections[0].figures[0];
    return Object.fromEntries(series.map(({ label, group }) => [label, group]));
  };
  assertEquals(withRows("N1", "EJ1").EJ1, withRows("EJ1", "EJ1*").EJ1);
  assert(withRows("N1", "EJ1").N1 !== withRows("EJ1*")["EJ1*"]);
});
