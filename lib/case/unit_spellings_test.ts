import { assertAlmostEquals, assertEquals, assertRejects } from "@std/assert";
import fc from "fast-check";
import { unit as mathUnit } from "mathjs";
import { InputError } from "../base/errors.ts";
import { doubtPrefix, parseQuantity } from "./units.ts";

const read = (text, dimension) => parseQuantity(text, dimension, true);

Deno.test("a spelling with one meaning has that meaning", async () => {
  for (
    const [dimension, value, ...texts] of [
      ["resistance", 50, "50 Ohm", "50 OHMS", "50Ω", "50 \u2126", "50 ohms per square", "50 Ω/□"],
      ["resistance", 300, "0.3 kOhm", "0.3 KΩ", "0.3 kilohms", "0.3 kilo-ohm", "0.3 KOHM/SQ"],
      ["resistance", 2e-3, "2 mOhm", "2 mohms", "2 mΩ/sq.", "2 milliohms"],
      ["resistance", 2e6, "2 MOhm", "2 Mohms", "2 MΩ", "2 megohm"],
      ["inductance", 8e-9, "8 nH/sq", "8 nh", "8 NH / square", "8 nanohenries"],
      ["capacitance", 1e-13, "0.1 pf", "0.1 Pf", "100 FF", "0.1 picofarads/sq"],
      ["length", 2.54e-5, "mil", "mils", "thou", "MILS", "0.001 Inches", "1e-3 IN"],
      ["length", 1e-6, "micron", "Microns", "micrometres", "UM", "μm"],
      ["length", 1e-3, "millimetre", "Millimeters", "MM", "0.1 CM"],
      ["length", 1, "metres", "Meter", "M"],
      ["length", 0.3048, "FT", "Feet", "12 in"],
      ["frequency", 2.4e9, "2.4 ghz", "2.4GHZ", "2400 Mhz", "2400 MHZ", "2.4 gigahertz", "2.4/NS"],
      ["time", 2e-8, "20 nS", "20 nsec", "20000 PS", "20 Nanoseconds"],
      ["time", 3600, "1 h"],
      ["conductivity", 2e-3, "0.002 s/m", "2 mS/M", "2 millisiemens per metre", "0.002 mho/m"],
      ["field strength", 3e3, "3 KV/m", "3 v/mm", "3000 volts per meter"],
      ["current moment", 1e-6, "1 mA·mm", "1 ma MM"],
    ]
  ) {
    for (const text of texts) {
      assertEquals(await read(text, dimension), value, text);
      assertEquals(doubtPrefix(text, dimension, value), undefined, text);
    }
  }
});

Deno.test("a letter case that leaves milli or mega open is refused with both", async () => {
  for (
    const [text, dimension, mend] of [
      ["900 mhz", "frequency", '"mHz" or "MHz"'],
      ["2 MOHM", "resistance", '"Mohm" or "mohm"'],
      ["58 ms/m", "conductivity", '"mS" or "MS"'],
    ]
  ) await assertRejects(() => read(text, dimension), InputError, mend);
});

Deno.test("names in any letter case read as their powers of ten", async () => {
  const prefix = fc.constantFrom(["pico", -12], ["milli", -3], ["", 0], ["mega", 6], ["peta", 15]);
  const unit = fc.constantFrom(
    ["metres", "length"],
    ["second", "time"],
    ["hertz", "frequency"],
    ["ohms/square", "resistance"],
    ["henry", "inductance"],
    ["farads", "capacitance"],
    ["siemens/m", "conductivity"],
  );
  const typed = fc.tuple(prefix, unit).chain(([[prefix, power], [name, dimension]]) =>
    fc.mixedCase(fc.constant(prefix + name)).map((word) => ({ word, power, dimension }))
  );
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 1, max: 999 }), typed, async (n, typed) => {
      assertEquals(
        await read(`${n} ${typed.word}`, typed.dimension),
        Number(`${n}e${typed.power}`),
      );
    }),
    { seed: 14, numRuns: 200 },
  );
});

Deno.test("every SI symbol keeps the value that mathjs gives it, and few are doubted", async () => {
  const doubted = [];
  const bases = {
    length: "m",
    time: "s",
    frequency: "Hz",
    resistance: "ohm",
    inductance: "H",
    capacitance: "F",
    conductivity: "S/m",
    "field strength": "V/m",
    "current moment": "A m",
  };
  for (const [dimension, base] of Object.entries(bases)) {
    for (const prefix of ["", "da", ..."yzafpnumcdhkMGTPEZY"]) {
      const text = `7 ${prefix}${base}`;
      const value = await read(text, dimension);
      assertAlmostEquals(value / mathUnit(text).toNumber(base), 1, 1e-14, text);
      if (doubtPrefix(text, dimension, value)) doubted.push(prefix + base);
    }
  }
  assertEquals(doubted.join(), "Mm,Pm,Ms,Ps,pHz,mHz,MH,PH,MF,PF,PS/m,MA m,PA m");
});

Deno.test("any run of words is a finite quantity or is refused as input", async () => {
  const piece = fc.constantFrom(..."2e mMkpP/(-)Ω", "hz", "ohm", "sq", "per", "kilo", "in", "s");
  const texts = fc.array(piece, { maxLength: 6 }).map((pieces) => pieces.join(""));
  const dimension = fc.constantFrom("length", "frequency", "resistance");
  await fc.assert(
    fc.asyncProperty(
      texts,
      dimension,
      (text, dimension) =>
        read(text, dimension).then(Number.isFinite, (error) => error instanceof InputError),
    ),
    { seed: 14, numRuns: 300 },
  );
});
