/**
 * For `deno run --preload`: the process interrupts itself as it completes the file that the variable
 * INTERRUPT_AT names, and goes on once the signal has arrived. A signal from outside would race with
 * a short run, which may take another snapshot, or end, before it listens again.
 */
const { rename } = Deno;

Deno.rename = async (from, to) => {
  await rename(from, to);
  if (to !== Deno.env.get("INTERRUPT_AT")) return;
  const { promise, resolve } = Promise.withResolvers();
  // A listener alone does not keep the process alive.
  const timer = setInterval(() => {}, 1000);
  Deno.addSignalListener("SIGINT", resolve);
  Deno.kill(Deno.pid, "SIGINT");
  await promise;
  Deno.removeSignalListener("SIGINT", resolve);
  clearInterval(timer);
};
