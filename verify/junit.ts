import { xmlAttribute } from "../lib/formats/xml.ts";
import type { Assertion } from "./assertions.ts";

/** The assertions of one case. */
export interface Suite {
  name: string;
  seconds: number;
  assertions: readonly Assertion[];
}

/** CI servers show a name or a message on one line. */
const attribute = (text: string) => xmlAttribute(text.replace(/\p{Cc}/gu, " "));

function counts(assertions: readonly Assertion[]): string {
  const having = (key: "failure" | "skipped") => assertions.filter((a) => a[key]).length;
  return `tests="${assertions.length}" failures="${having("failure")}" errors="0" ` +
    `skipped="${having("skipped")}"`;
}

function testCase(suite: string, { name, failure, skipped }: Assertion): string {
  const start = `    <testcase classname=${attribute(suite)} name=${attribute(name)}`;
  const message = failure ?? skipped;
  if (message === undefined) return `${start}/>`;
  const tag = failure ? "failure" : "skipped";
  return `${start}><${tag} message=${attribute(message)}/></testcase>`;
}

/** JUnit XML, which CI servers read. What was not checked, or rounding hides, is skipped. */
export function junitXml(suites: readonly Suite[]): string {
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="tetwave" ${counts(suites.flatMap((suite) => suite.assertions))}>`,
    ...suites.flatMap(({ name, seconds, assertions }) => [
      `  <testsuite name=${attribute(name)} ${counts(assertions)} time="${seconds.toFixed(3)}">`,
      ...assertions.map((assertion) => testCase(name, assertion)),
      "  </testsuite>",
    ]),
    "</testsuites>\n",
  ].join("\n");
}
