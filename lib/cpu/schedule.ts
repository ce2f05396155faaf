/**
 * Orders a program for a machine with few registers. V8 keeps the order that it is given, and in the
 * order of the stages a third of the kernel's instructions only move values to the stack and back.
 * The order changes no result.
 */
import { operandsOf, type Program, reorder, type Value } from "../scheme/program/program.ts";
import { sha256 } from "../base/hash.ts";
import { seededRandom } from "../base/random.ts";
import { KNOWN_ORDERS } from "./known_orders.ts";

/** What V8 has left of x86's sixteen vector registers. */
const REGISTERS = 13;
const TRIALS = 20_000;
const LONGEST_MOVE = 80;
const NEVER = 2 ** 30;

/** Counts the stores and loads of an order, evicting always the value that is needed last. */
function spillCounter(operands: Value[][]): (order: Int32Array) => number {
  const count = operands.length;
  const flat = new Int32Array(3 * count).fill(-1);
  operands.forEach((list, value) => flat.set([...new Set(list)], 3 * value));
  // For each value: the position of its next and of its first use, and its register.
  const nextUse = new Int32Array(count);
  const firstUse = new Int32Array(count);
  const place = new Int32Array(count);
  const useAfter = new Int32Array(3 * count);
  const held = new Int32Array(REGISTERS);
  const stored = new Uint8Array(count);
  const NEW = -1;
  const ON_STACK = -2;
  let used = 0;
  let spills = 0;
  const hold = (value: Value) => {
    let register = used;
    if (used < REGISTERS) used++;
    else {
      register = 0;
      for (let r = 1; r < REGISTERS; r++) {
        if (nextUse[held[r]] > nextUse[held[register]]) register = r;
      }
      place[held[register]] = ON_STACK;
      spills += 1 - stored[held[register]];
      stored[held[register]] = 1;
    }
    place[value] = register;
    held[register] = value;
  };
  return (order) => {
    nextUse.fill(NEVER);
    for (let p = order.length - 1; p >= 0; p--) {
      firstUse[order[p]] = nextUse[order[p]];
      for (let k = 3 * order[p], end = k + 3; k < end && flat[k] >= 0; k++) {
        useAfter[k] = nextUse[flat[k]];
        nextUse[flat[k]] = p;
      }
    }
    place.fill(NEW);
    stored.fill(0);
    used = 0;
    spills = 0;
    for (let p = 0; p < order.length; p++) {
      const value = order[p];
      const first = 3 * value;
      for (let k = first; k < first + 3 && flat[k] >= 0; k++) {
        if (place[flat[k]] === ON_STACK) spills++;
        if (place[flat[k]] < 0) hold(flat[k]);
      }
      for (let k = first; k < first + 3 && flat[k] >= 0; k++) {
        nextUse[flat[k]] = useAfter[k];
        if (useAfter[k] < NEVER) continue;
        // The value is dead, and the last register in use takes its place.
        const register = place[flat[k]];
        used--;
        held[register] = held[used];
        place[held[register]] = register;
      }
      nextUse[value] = firstUse[value];
      if (nextUse[value] < NEVER) hold(value);
    }
    return spills;
  };
}

/** Simulated annealing. A move takes one operation up or down, with all that must go with it. */
export function searchOrder(program: Program, trials = TRIALS): Value[] {
  const operands = program.operations.map(operandsOf);
  const users = operands.map((): Value[] => []);
  operands.forEach((list, value) => list.forEach((operand) => users[operand].push(value)));
  const countSpills = spillCounter(operands);
  const random = seededRandom(1);
  let order = Int32Array.from(operands.keys()).filter((value) => operands[value].length > 0);
  let trial = order.slice();
  let spills = countSpills(order);
  const draggedIn = new Int32Array(operands.length).fill(-1);
  for (let turn = 0; turn < trials; turn++) {
    const from = Math.floor(random() * order.length);
    const way = random() < 0.5 ? 1 : -1;
    const room = way > 0 ? order.length - 1 - from : from;
    const distance = Math.min(room, Math.ceil(LONGEST_MOVE * random() ** 2));
    const dragged: Value[] = [];
    let at = from;
    trial.set(order);
    draggedIn[order[from]] = turn;
    for (let i = 0; i <= distance; i++) {
      const value = order[from + way * i];
      if (draggedIn[value] === turn) {
        dragged.push(value);
        for (const tied of (way > 0 ? users : operands)[value]) draggedIn[tied] = turn;
      } else {
        trial[at] = value;
        at += way;
      }
    }
    for (const [i, value] of dragged.entries()) trial[at + way * i] = value;
    const found = countSpills(trial);
    const temperature = 0.35 * (1 - turn / trials);
    if (found <= spills - temperature * Math.log(random())) {
      [order, trial] = [trial, order];
      spills = found;
    }
  }
  return [...order];
}

/** Equal for programs whose values depend on each other alike, and so can share an order. */
export function graphOf({ operations }: Program): string {
  return sha256(JSON.stringify(operations.map(operandsOf))).slice(0, 16);
}

/** The order that a long search has found, if the program is one of the usual ones. */
export function knownOrder(program: Program): Value[] | undefined {
  return KNOWN_ORDERS[graphOf(program)]?.split(" ").map(Number);
}

/** `order` has the arithmetic. Inputs and constants go just before their first use. */
export function schedule(program: Program, order = searchOrder(program)): Program {
  const withOperands = order.flatMap((value) => [...operandsOf(program.operations[value]), value]);
  return reorder(program, [...new Set(withOperands)]);
}
