/** The claims and the benchmark's targets, as the page lists them. */
import { escapeMarkup } from "../formats/xml.ts";
import type { Ratio } from "../results/bench_record.ts";
import { threeDigits } from "../results/bench_tables.ts";
import { caseTitle } from "../results/presentation.ts";
import type { RunRecord, Status } from "../results/record.ts";
import { describeVerdict, groupByClaim, overallStatus, tallyClaims } from "../results/verdict.ts";
import { each } from "./page.ts";

/** A claim or a target. */
interface Ruling {
  claim: string;
  status: Status;
  /** What the badge says. */
  word: string;
  evidence: string[];
}

const classOf = (status: Status) => status.replaceAll(" ", "-");

function rulings(title: string, items: readonly Ruling[]): string {
  const list = each(items, ({ claim, status, word, evidence }) => {
    const lines = each(evidence, (line) => `<small>${escapeMarkup(line)}</small>`);
    const parts = `<b>${word}</b><span>${escapeMarkup(claim)}</span><div>${lines}</div>`;
    return `<li class="${classOf(status)}">${parts}</li>`;
  });
  return list && `<h3>${escapeMarkup(title)}</h3>\n<ul class="claims">\n${list}\n</ul>`;
}

function caseVerdicts(record: RunRecord): string {
  const items = groupByClaim(record.verdicts).map(({ claim, status, verdicts }) => (
    { claim, status, word: status, evidence: verdicts.map(describeVerdict) }
  ));
  return rulings(caseTitle(record), items);
}

/** Empty where nothing is claimed. */
export function tallyHtml(records: readonly RunRecord[]): string {
  const verdicts = records.flatMap(({ verdicts }) => verdicts);
  if (verdicts.length === 0) return "";
  return `<p class="tally ${classOf(overallStatus(verdicts))}">${tallyClaims(records)}.</p>`;
}

/** Failing cases come first. Empty where nothing is claimed. */
export function verdictSection(records: readonly RunRecord[]): string {
  const fails = ({ verdicts }: RunRecord) => Number(overallStatus(verdicts) === "fail");
  const lists = each(records.toSorted((a, b) => fails(b) - fails(a)), caseVerdicts).trim();
  return lists && `<section id="verdicts">\n<h2>Verdicts</h2>\n${lists}\n</section>`;
}

export function targetsHtml(targets: readonly Ratio[]): string {
  const items = targets.map(({ measure, value, bound, target, status }): Ruling => ({
    claim: measure,
    status: status === "met" ? "pass" : "fail",
    word: status,
    evidence: [`${threeDigits(value)}; expected ${bound} ${target}`],
  }));
  const met = items.filter(({ status }) => status === "pass").length;
  return rulings(`Benchmark targets: ${met} of ${items.length} met`, items);
}
