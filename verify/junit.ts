import type { Assertion } from "./assertions.ts";

/** The assertions of one case. */
export interface Suite {
  name: string;
  seconds: number;
  assertions: readonly Assertion[];
}

/** XML cannot hold most control characters at all, not even as references. */
function escapeXml(text: string): string {
  return text.toWellFormed().replace(/[\p{Cc}\ufffe\uffff]/gu, " ")
    .replace(/[<>&"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

function counts(assertions: readonly Assertion[]): string {
  const having = (key: "failure" | "skipped") => assertions.filter((a) => a[key]).length;
  return `tests="${assertions.length}" failures="${having("failure")}" errors="0" ` +
    `skipped="${having("skipped")}"`;
}

function testCase(suite: string, { name, failure, skipped }: Assertion): string {
  const start = `    <testcase classname="${escapeXml(suite)}" name="${escapeXml(name)}"`;
  const message = failure ?? skipped;
  if (message === undefined) return `${start}/>`;
  return `${start}><${failure ? "failure" : "skipped"} message="${
    escapeXml(message)
  }"/></testcase>`;
}

/** JUnit XML, which CI servers read. What was not checked, or rounding hides, is skipped. */
export function junitXml(suites: readonly Suite[]): string {
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="tetwave" ${counts(suites.flatMap((suite) => suite.assertions))}>`,
    ...suites.flatMap(({ name, seconds, assertions }) => [
      `  <testsuite name="${escapeXml(name)}" ${counts(assertions)} time="${seconds.toFixed(3)}">`,
      ...assertions.map((assertion) => testCase(name, assertion)),
      "  </testsuite>",
    ]),
    "</testsuites>\n",
  ].join("\n");
}
