import { assertEquals, assertStringIncludes } from "@std/assert";
import { formatPvd } from "./pvd.ts";

Deno.test("formatPvd() lists each snapshot with its time in full precision", () => {
  const snapshots = [0, 1e-9 / 3, 2].map((time, i) => ({ time, file: `fields/${i}.vtu` }));
  const listed = formatPvd(snapshots).matchAll(/<DataSet timestep="(.*?)".* file="(.*?)"\/>/g);
  assertEquals([...listed].map(([, time, file]) => ({ time: Number(time), file })), snapshots);
});

Deno.test("formatPvd() keeps markup in a file's name as text", () => {
  const text = formatPvd([{ time: 0, file: 'a"/><b&\0µ.vtu' }]);
  assertStringIncludes(text, 'file="a&#34;/&#62;&#60;b&#38;\uFFFDµ.vtu"/>');
});
