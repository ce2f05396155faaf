import { assert, assertEquals, assertMatch } from "@std/assert";
import { complex, divide, scale, subtract } from "../../../../linalg/complex.ts";
import { showIn } from "../../core/reader.ts";
import { portsReport } from "./report.ts";

const FREQUENCIES = Array.from({ length: 101 }, (_, k) => 1e9 + 2e7 * k);

/** A result with port 1 driven, as earlier releases store it. `columnAt` gives its S. */
function resultOf(columnAt, boundaries = {}) {
  const columns = FREQUENCIES.map((f) => columnAt(f / 1e9));
  const stored = (waveOf) => columns[0].map((_, i) => columns.flatMap((at) => waveOf(at[i], i)));
  const port = {
    ...{ driven: 1, error: 1e-5, settled: true },
    incoming: stored((_, i) => [i === 0 ? 1 : 0, 0]),
    outgoing: stored(({ re, im }) => [re, im]),
    network: {
      frequencies: FREQUENCIES,
      ports: columns[0].map(() => ({
        description: "",
        cut_off: 0,
        impedances: columns.map(() => 50),
      })),
    },
  };
  const spec = { ports: columns[0].map(() => ({ wave: "a" })), frequencies: [], boundaries };
  const show = showIn({ si: true, time: 1, length: 1 });
  return {
    spec,
    runs: [{ port, step: 1e-12, steps: 9, units: {} }],
    si: true,
    show,
    name: "a",
    title: "a",
  };
}

const answer = (columnAt) => portsReport.present(resultOf(columnAt)).answer.join(" ");
/** A resonance at 1.74 GHz, which falls by 3 dB at 0.11 GHz from there. */
const peak = (f) => divide(complex(0.99), complex(1, (f - 1.74) / 0.11));
const notch = (f) => subtract(complex(1), peak(f));

Deno.test("the answer tells a notch from a band, and gives a load's impedance with j", () => {
  assertMatch(
    answer((f) => [peak(f), notch(f)]),
    /^A notch: S21 falls to −40.0 dB at 1.74 GHz\..* from 1.64 GHz to 1.84 GHz\./,
  );
  assertMatch(
    answer((f) => [notch(f), peak(f)]),
    /^A pass band: S21 .* from 1.64 GHz to 1.84 GHz\./,
  );
  // 50 (1 − 0.2j) / (1 + 0.2j) = 46.154 − 19.231j
  assertMatch(
    answer((f) => [complex(f - 1.74, -0.2)]),
    /^Port 1 is matched.* −14.0 dB at 1.74 GHz\. .* 46.15\d* − j19.23\d* Ω, and the VSWR is 1.50\.$/,
  );
});

const coupler = (f) => [complex(0.1), scale(0.2, notch(f)), complex(0, -0.7), complex(-0.6)];

Deno.test("a coupler's answer has its split, balance and isolation, and a divider's no isolation", () => {
  assertEquals(
    answer(coupler),
    "At 1.74 GHz, port 1 splits between ports 3 and 4: S31 is −3.10 dB and S41 is −4.44 dB. Their " +
      "balance is 1.34 dB, and they are 90.0° apart. The isolation of port 2 has its null there: " +
      "S21 is −54.0 dB. The match: S11 is −20.0 dB.",
  );
  const divider = answer((f) => [notch(f), ...[0.5, 0.55, 0.6].map((x) => scale(x, peak(f)))]);
  assertMatch(divider, /^At 1.74 GHz, port 1 splits between ports 2, 3 and 4/);
  assert(!divider.includes("isolation"));
});

Deno.test("a four-port has one chart in front, and its short table has the null", () => {
  const result = resultOf(coupler);
  const front = portsReport.present(result).figures.filter(({ isFolded }) => !isFolded);
  assertEquals(front.map(({ name }) => name), ["a-level1"]);
  const { rows } = portsReport.display(result)[1];
  assertEquals([rows.length, rows[4][0]], [12, "1.74 GHz"]);
});

Deno.test("an open device has no check of its loss, and an earlier result no group delay", () => {
  const hasCheck = (boundaries) =>
    JSON.stringify(portsReport.display(resultOf(coupler, boundaries))).includes("from lossless");
  assertEquals([hasCheck({}), hasCheck({ "*": "absorbing" })], [true, false]);
  assertEquals(
    portsReport.tables(resultOf(coupler)).map(({ name }) => name),
    ["s_parameters", "port_impedances", "input_impedance", "vswr"],
  );
});
