import { COLUMNS, wrapped } from "./columns.ts";
import { formatDuration } from "./display.ts";

/** Tells the user how far a command is. Costs are in any one unit, in proportion to time. */
export interface Progress {
  /** Starts a stage whose tasks cost `cost` in all. `mayGrow` says that more may follow them. */
  stage(cost: number, mayGrow?: boolean): void;
  /** Runs one task of the stage. `work` reports the fraction of it that is done. */
  task<T>(
    label: string,
    cost: number,
    work: (advance: (fraction: number) => void) => Promise<T>,
  ): Promise<T>;
  /** Waits for another program, outside any stage. `work` reports in words what that is doing. */
  wait<T>(label: string, work: (report: (state: string) => void) => Promise<T>): Promise<T>;
  note(message: string): void;
  warn(message: string): void;
}

export const SILENT: Progress = {
  stage() {},
  task: (_label, _cost, work) => work(() => {}),
  wait: (_label, work) => work(() => {}),
  note() {},
  warn() {},
};

/** Where progress goes. */
export interface Screen {
  write(text: string): void;
  /** The width of a terminal; absent for a file or a pipe. */
  columns?: number;
  /** A clock, in seconds. */
  now(): number;
}

const REDRAW_SECONDS = 0.1;
const PLAIN_LINE_SECONDS = 20;
/** A wait is of unknown length, so its plain lines start early and then grow rare. */
const FIRST_PLAIN_LINE_SECONDS = 2;
const ERASE_LINE = "\r\x1b[K";

const USUAL_COLUMNS = 80;

function terminalColumns(): number | undefined {
  if (!Deno.stderr.isTerminal()) return undefined;
  try {
    return Deno.consoleSize().columns || USUAL_COLUMNS;
  } catch {
    return USUAL_COLUMNS;
  }
}

/** Writes synchronously, because the solver does not yield while it steps. */
function writeToStandardError(text: string): void {
  const bytes = new TextEncoder().encode(text);
  try {
    for (let done = 0; done < bytes.length;) done += Deno.stderr.writeSync(bytes.subarray(done));
  } catch {
    // A closed terminal or a full log is no reason to give up a run.
  }
}

function standardError(): Screen {
  const now = () => performance.now() / 1000;
  return { write: writeToStandardError, columns: terminalColumns(), now };
}

/** One line that is redrawn on a terminal; plain lines, and few of them, elsewhere. */
export function createProgress({ write, columns, now }: Screen = standardError()): Progress {
  let total = 0;
  let done = 0;
  let stageStart = 0;
  let isOpen = false;
  const erase = columns ? ERASE_LINE : "";
  const note = (message: string) => write(`${erase}${message}\n`);
  const status = (label: string, fraction: number, cost: number) => {
    const spent = now() - stageStart;
    const share = (done + fraction * cost) / total;
    const line = `${label}: ${Math.floor(100 * fraction)} %`;
    if (spent < 1 || !(share > 0)) return line;
    const left = formatDuration(Math.max(0, spent / share - spent));
    return `${line}, about ${left} left ${isOpen ? "before any further runs" : "in all"}`;
  };
  return {
    stage(cost, mayGrow = false) {
      isOpen = mayGrow;
      total = cost;
      done = 0;
      stageStart = now();
    },
    async task(label, cost, work) {
      const start = now();
      let shown = columns ? -Infinity : start;
      const advance = (fraction: number) => {
        if (now() - shown < (columns ? REDRAW_SECONDS : PLAIN_LINE_SECONDS)) return;
        shown = now();
        const line = status(label, fraction, cost);
        if (columns) write(erase + line.slice(0, columns - 1));
        else note(line);
      };
      advance(0);
      try {
        const result = await work(advance);
        done += cost;
        if (!columns) note(`${label}: done in ${formatDuration(now() - start)}`);
        return result;
      } finally {
        if (columns) write(erase);
      }
    },
    async wait(label, work) {
      const start = now();
      let state = "starting";
      let due = FIRST_PLAIN_LINE_SECONDS;
      const show = () => {
        const spent = now() - start;
        const line = `${label}: ${state}, after ${formatDuration(spent)}`;
        // The end of the line says more than a long path.
        if (columns) return write(erase + line.slice(1 - columns));
        if (spent < due) return;
        due = spent + Math.min(spent, PLAIN_LINE_SECONDS);
        note(line);
      };
      if (columns) show();
      else note(label);
      const timer = setInterval(show, 1000 * REDRAW_SECONDS);
      try {
        const result = await work((reported) => {
          state = reported;
        });
        if (!columns) note(`${label}: done in ${formatDuration(now() - start)}`);
        return result;
      } finally {
        clearInterval(timer);
        if (columns) write(erase);
      }
    },
    note,
    warn(message) {
      // In a log, a warning stays one line, which a search finds whole.
      const width = columns ? Math.min(columns, COLUMNS) : Infinity;
      note(wrapped(`warning: ${message}`, width, "  ").join("\n"));
    },
  };
}
