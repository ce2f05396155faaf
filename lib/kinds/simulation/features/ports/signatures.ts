/** Keeps a run from going on with signals that other wave ports have driven and read. */
import { z } from "zod";
import type { Resumption, Store } from "../../store/store.ts";
import type { Network } from "./network.ts";

const KEY = "port_signatures";
const schema = z.array(z.number());
/** The numbers are about 1 at the most. */
const ALIKE = 1e-4;

const signaturesOf = ({ ports }: Network) => ports.flatMap(({ port }) => port.signature ?? []);

export const keepSignatures = (network: Network, store: Store) =>
  store.value(KEY, schema, signaturesOf(network));

export function whyRestart(network: Network, { header }: Resumption): string | undefined {
  const own = signaturesOf(network);
  const stored = schema.safeParse(header[KEY]).data;
  const isSame = stored
    ? stored.length === own.length && own.every((x, k) => Math.abs(x - stored[k]) <= ALIKE)
    : !network.ports.some(({ port }) => port.isRevised);
  return isSame ? undefined : "was begun by a tetwave that read its wave ports differently";
}
