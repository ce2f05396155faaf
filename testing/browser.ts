/** Headless Chromium, driven through a pipe. It opens files, and can resolve no host. */
import { assert } from "@std/assert";
import { spawn } from "node:child_process";
import { pathToFileURL } from "node:url";
import { findProgram } from "./report.ts";

const chromium = Deno.env.get("TETWAVE_CHROMIUM") ||
  findProgram("chromium", "chromium-browser", "google-chrome");

/** Whether a test that needs the browser is skipped. */
export const lacksBrowser = !chromium && Deno.env.get("TETWAVE_REQUIRE_BROWSER") !== "1";

const FLAGS = [
  ...["--headless", "--remote-debugging-pipe", "--disable-quic", "--no-first-run"],
  ...["--disable-sync", "--disable-background-networking", "--disable-component-update"],
  ...["--host-resolver-rules=MAP * ~NOTFOUND", "--hide-scrollbars"],
  // WebGL in software.
  ...["--use-angle=swiftshader", "--enable-unsafe-swiftshader"],
];
const PATIENCE_MS = 300_000;
/** What the software renderer says of its own speed. */
const DRIVER_NOTE = /GL Driver Message \(OpenGL, Performance/;

/** `profile` is a folder for the browser's own files. */
export async function openBrowser(profile: string) {
  assert(chromium, "no Chromium is on PATH. Install it, or name it in TETWAVE_CHROMIUM.");
  const args = [
    ...FLAGS,
    ...Deno.uid() === 0 ? ["--no-sandbox"] : [],
    `--user-data-dir=${profile}`,
  ];
  const child = spawn(chromium, args, { stdio: ["ignore", "ignore", "ignore", "pipe", "pipe"] });
  const exited = new Promise((resolve) => child.on("close", resolve));
  const deadline = setTimeout(() => child.kill(), PATIENCE_MS);
  const waiting = new Map();
  /** What the page has written to the console, and what it has asked for besides its own data. */
  const seen = { messages: [], requests: [] };

  function receive({ id, method, params, ...answer }) {
    waiting.get(id ?? method)?.(answer);
    if (method === "Runtime.consoleAPICalled") seen.messages.push(params.args[0]?.value);
    if (method === "Runtime.exceptionThrown") {
      seen.messages.push(params.exceptionDetails.exception?.description);
    }
    if (method === "Log.entryAdded" && !DRIVER_NOTE.test(params.entry.text)) {
      seen.messages.push(params.entry.text);
    }
    if (method === "Network.requestWillBeSent" && params.type !== "Document") {
      if (!/^(data|blob):/.test(params.request.url)) seen.requests.push(params.request.url);
    }
  }
  let unread = "";
  child.stdio[4].setEncoding("utf8").on("data", (text) => {
    const messages = (unread + text).split("\0");
    unread = messages.pop();
    messages.forEach((message) => receive(JSON.parse(message)));
  });

  const awaited = (key) =>
    Promise.race([
      new Promise((resolve) => waiting.set(key, resolve)),
      exited.then(() => ({ error: { message: "Chromium has ended" } })),
    ]);
  let sessionId;
  async function send(method, params = {}) {
    const id = waiting.size + 1;
    const answer = awaited(id);
    child.stdio[3].write(JSON.stringify({ id, method, params, sessionId }) + "\0");
    const { result, error } = await answer;
    assert(!error, `${method}: ${error?.message}`);
    return result;
  }
  const { targetId } = await send("Target.createTarget", { url: "about:blank" });
  ({ sessionId } = await send("Target.attachToTarget", { targetId, flatten: true }));
  for (const domain of ["Page", "Runtime", "Log", "Network"]) await send(`${domain}.enable`);

  /** Runs a function in the page, and gives its result. */
  async function evaluate(action, ...values) {
    const expression = `(${action})(...${JSON.stringify(values)})`;
    const options = { expression, awaitPromise: true, returnByValue: true };
    const { result, exceptionDetails } = await send("Runtime.evaluate", options);
    assert(!exceptionDetails, exceptionDetails?.exception?.description);
    return result.value;
  }

  return {
    seen,
    send,
    evaluate,
    /** Resolves once the page's views are drawn. */
    async open(path: string, width: number, height = 900) {
      seen.messages.length = 0;
      seen.requests.length = 0;
      const metrics = { width, height, deviceScaleFactor: 1, mobile: false };
      await send("Emulation.setDeviceMetricsOverride", metrics);
      const loaded = awaited("Page.loadEventFired");
      await send("Page.navigate", { url: pathToFileURL(path).href });
      await loaded;
      await evaluate(() => globalThis.viewsReady);
    },
    /** With the mouse's left button. */
    async drag([x, y], [dx, dy]) {
      const mouse = (type, share) =>
        send("Input.dispatchMouseEvent", {
          type,
          x: x + share * dx,
          y: y + share * dy,
          button: "left",
          buttons: 1,
          clickCount: 1,
        });
      await mouse("mousePressed", 0);
      await mouse("mouseMoved", 1);
      await mouse("mouseReleased", 1);
    },
    async [Symbol.asyncDispose]() {
      sessionId = undefined;
      await send("Browser.close").catch(() => child.kill());
      await exited;
      clearTimeout(deadline);
    },
  };
}
