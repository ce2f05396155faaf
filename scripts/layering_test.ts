import { assert, assertEquals, assertGreater } from "@std/assert";
import { globSync } from "node:fs";
import { posix } from "node:path";
import { packagePath } from "../lib/base/package_files.ts";
import { remembered } from "../lib/base/remembered.ts";

/** A part imports only from itself and from the rows above its own. */
const LAYERS = [
  ["compat/"],
  ["lib/base/"],
  ["lib/linalg/"],
  ["lib/signal/"],
  ["lib/mesh/"],
  ["lib/fem/"],
  ["lib/scheme/"],
  ["lib/cpu/", "lib/gpu/", "lib/mpi/"],
  ["lib/solver/"],
  ["lib/physics/"],
  ["lib/case/"],
  ["lib/formats/"],
  ["lib/results/"],
  ["lib/kinds/"],
  ["lib/study/"],
  ["lib/report/"],
  ["lib/api/"],
  ["mod.ts", "verify/", "bench/"],
  ["lib/cli/"],
  ["testing/"],
  ["scripts/"],
];

const partOf = (file) => LAYERS.flat().find((part) => file.startsWith(part));
const layerOf = (file) => LAYERS.findIndex((parts) => parts.includes(partOf(file)));
const kindOf = (file) => file.match(/^lib\/kinds\/([^/]+)\//)?.[1];

/** Static, type-only and dynamic imports, re-exports, and the URL of a worker's module. */
function importsOf(file, source) {
  const code = source.replace(/^\s*(\/\/|\/?\*).*$/gm, "");
  const named = code.matchAll(/\b(?:from|import|URL|resolve)\s*\(?\s*["'`](\.[^"'`]*\.ts)["'`]/g);
  return [...named].map(([, path]) => posix.join(posix.dirname(file), path));
}

/** The graph maps each file to those that it imports. */
function* wrongDirections(graph) {
  for (const [file, targets] of graph) {
    if (!partOf(file)) yield `${file} is in no layer`;
    for (const target of targets) {
      const isAllowed = partOf(target) === partOf(file) || layerOf(target) < layerOf(file);
      if (!isAllowed) yield `${file} imports ${target}`;
    }
  }
}

/** These parts serve any kind through `CaseKind`. Only the list of kinds names them. */
function* reachesIntoKinds(graph) {
  for (const [file, targets] of graph) {
    if (!/^(lib\/(kinds|report)|verify)\//.test(file)) continue;
    if (file === "lib/kinds/kinds.ts") continue;
    for (const target of targets) {
      if (kindOf(target) && kindOf(target) !== kindOf(file)) yield `${file} imports ${target}`;
    }
  }
}

function* circles(graph) {
  const finished = new Set();
  function* visit(file, path) {
    if (path.includes(file)) {
      yield [...path.slice(path.indexOf(file)), file].join(" → ");
    } else if (!finished.has(file)) {
      for (const target of graph.get(file) ?? []) yield* visit(target, [...path, file]);
      finished.add(file);
    }
  }
  for (const file of graph.keys()) yield* visit(file, []);
}

/** For each folder of `lib/`, the imports between its own files and folders. */
function folderGraphs(graph) {
  const folders = new Map();
  for (const [file, targets] of graph) {
    const from = file.split(/(?<=\/)/);
    for (const to of targets.map((target) => target.split(/(?<=\/)/))) {
      const depth = from.findIndex((name, i) => name !== to[i]);
      if (from[0] !== "lib/" || depth < 1) continue;
      const children = remembered(folders, from.slice(0, depth).join(""), () => new Map());
      remembered(children, from[depth], () => new Set()).add(to[depth]);
    }
  }
  return folders;
}

function* tangles(graph) {
  for (const [folder, children] of folderGraphs(graph)) {
    for (const circle of circles(children)) yield { folder, circle };
  }
}

const sources = globSync(["*.ts", "{lib,bench,verify,compat,testing,scripts}/**/*.ts"], {
  cwd: packagePath(),
}).map((file) => file.replaceAll("\\", "/")).filter((file) => !file.endsWith("_test.ts"));
const project = new Map(
  sources.map((file) => [file, importsOf(file, Deno.readTextFileSync(packagePath(file)))]),
);

Deno.test("imports run one way between the folders, and every folder has its layer", () => {
  assertGreater([...project.values()].flat().length, 500);
  assertEquals([...wrongDirections(project)], []);
});

Deno.test("no files import each other in a circle", () => {
  assertEquals([...circles(project)], []);
});

Deno.test("at every depth of lib/, the files and folders of a folder import one way", () => {
  assertEquals([...tangles(project)], []);
});

Deno.test("a simulation's core, store and run import no feature", () => {
  const generic = sources.filter((file) =>
    /^lib\/kinds\/simulation\/(core|store|run)\//.test(file)
  );
  assertGreater(generic.length, 10);
  for (const file of generic) {
    assertEquals(project.get(file).filter((target) => target.includes("/features/")), [], file);
  }
});

Deno.test("a circle through a folder is found at any depth, though no files form one", () => {
  for (const folder of ["lib/", "lib/a/", "lib/a/b/c/"]) {
    const graphOf = (imports) =>
      new Map(imports.map(([from, to]) => [folder + from, [folder + to]]));
    const oneWay = [["x.ts", "y/low.ts"], ["y/deep/high.ts", "z/a.ts"], ["y/b.ts", "y/low.ts"]];
    assertEquals([...tangles(graphOf(oneWay))], []);
    const planted = graphOf([...oneWay, ["z/b.ts", "x.ts"]]);
    assertEquals([...circles(planted)], []);
    assertEquals([...tangles(planted)], [{ folder, circle: "x.ts → y/ → z/ → x.ts" }]);
  }
});

Deno.test("the report, the assertions and the other kinds do not look into a kind", () => {
  assertEquals([...reachesIntoKinds(project)], []);
  for (const file of sources.filter((file) => file.startsWith("lib/report/"))) {
    assert(!/\bkind(\.name)? [!=]==/.test(Deno.readTextFileSync(packagePath(file))), file);
  }
});

Deno.test("each form of import is seen, and each fault is found", () => {
  const source = `import type { A } from "./a.ts"; import "./b.ts";
    export * from "../c.ts"; await import(
      "./d.ts"); type E = import("./e.ts").E; new Worker(new URL("./f.ts", import.meta.url));
    // import "./g.ts";`;
  const expected = ["x/a.ts", "x/b.ts", "c.ts", "x/d.ts", "x/e.ts", "x/f.ts"];
  assertEquals(importsOf("x/y.ts", source), expected);

  const graph = new Map([
    ["lib/fem/a.ts", ["lib/mesh/a.ts"]],
    ["lib/mesh/a.ts", ["lib/fem/a.ts"]],
    ["lib/gpu/a.ts", ["lib/cpu/a.ts"]],
    ["lib/new/a.ts", []],
    ["lib/report/a.ts", ["lib/kinds/cfl/a.ts"]],
  ]);
  const counts = [wrongDirections, circles, reachesIntoKinds].map((find) =>
    [...find(graph)].length
  );
  assertEquals(counts, [3, 1, 1]);
});
