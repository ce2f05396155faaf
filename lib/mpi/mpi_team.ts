/** A team of MPI's processes. */
import { InputError } from "../base/errors.ts";
import { installedCores } from "../base/machine.ts";
import type { Parcel, Team } from "../base/team.ts";
import { Endings } from "./endings.ts";
import type { Launch } from "./launcher.ts";
import { openLibrary } from "./library.ts";
import { type Request, Requests, waitUntil } from "./requests.ts";

const DATA_TAG = 0;
/** Up to so many numbers, every process folds them all. Beyond, each folds a share. */
const FEW_NUMBERS = 64;
/** Longer arrays go in pieces, which bounds the copies and keeps MPI's counts within 32 bits. */
const PIECE = 2 ** 20;

/** Milliseconds without a nap. A long message moves only while both of its ends are awake. */
const SPIN = { exchange: 4, other: 0.2 };

type Fold = (a: number, b: number) => number;

/** Folds the rows of `table` [rows × width] into one. */
function foldRows(table: Float64Array, width: number, fold: Fold): Float64Array {
  const folded = table.slice(0, width);
  for (let first = width; first < table.length; first += width) {
    for (let i = 0; i < width; i++) folded[i] = fold(folded[i], table[first + i]);
  }
  return folded;
}

export class MpiTeam implements Team {
  readonly rank: number;
  readonly size: number;
  readonly onThisMachine: number;
  readonly endings: Endings;
  #hasOwnCore = false;

  private constructor(private readonly requests: Requests, readonly library: string) {
    this.rank = requests.rank;
    this.size = requests.size;
    this.endings = new Endings(requests);
    const own = requests.machineName;
    const names = new Uint8Array(this.size * own.length);
    this.#complete(requests.allGather(own, names));
    const isHere = (rank: number) => own.every((byte, i) => names[rank * own.length + i] === byte);
    this.onThisMachine = [...Array(this.size).keys()].filter(isHere).length;
    this.#hasOwnCore = this.onThisMachine <= installedCores();
  }

  /** Starts MPI, which a process can do once. */
  static open(launch: Launch): MpiTeam {
    const library = openLibrary(launch.family);
    const requests = new Requests(library);
    if (requests.size === (launch.size ?? requests.size)) {
      return new MpiTeam(requests, library.name);
    }
    requests.finalize();
    throw new InputError(
      `${launch.size} processes were started, but MPI has joined ${requests.size}: the launcher ` +
        `does not belong to ${library.name}. Use that library's own mpirun, or give srun ` +
        "--mpi=pmix for Open MPI and --mpi=pmi2 for MPICH.",
    );
  }

  combine(values: Float64Array, fold: Fold): Float64Array {
    for (let first = 0; first < values.length; first += PIECE) {
      const piece = values.subarray(first, first + PIECE);
      const isShort = piece.length <= FEW_NUMBERS;
      piece.set(isShort ? this.#foldAll(piece, fold) : this.#foldInShares(piece, fold));
    }
    return values;
  }

  broadcast(bytes?: Uint8Array): Uint8Array {
    const length = Float64Array.of(bytes?.length ?? 0);
    this.#complete(this.requests.broadcast(length));
    const content = this.rank === 0 ? bytes! : new Uint8Array(length[0]);
    for (let first = 0; first < content.length; first += PIECE) {
      this.#complete(this.requests.broadcast(content.subarray(first, first + PIECE)));
    }
    return content;
  }

  trade(outgoing: readonly Float64Array[]): Float64Array[] {
    const lengths = new Float64Array(this.size);
    const ownLengths = Float64Array.from(outgoing, ({ length }) => length);
    this.#complete(this.requests.allToAll(ownLengths, lengths));
    const incoming = Array.from(lengths, (length) => new Float64Array(length));
    const parcels = (arrays: readonly Float64Array[]) =>
      arrays.map((values, peer) => ({ peer, values })).filter(({ values }) => values.length > 0);
    const wait = this.post(parcels(outgoing), parcels(incoming));
    wait();
    return incoming;
  }

  post(sent: readonly Parcel[], received: readonly Parcel[]): () => void {
    const started = [
      ...received.map(({ peer, values }) => this.requests.receive(values, peer, DATA_TAG)),
      ...sent.map(({ peer, values }) => this.requests.send(values, peer, DATA_TAG)),
    ];
    return () => this.#waitFor(started, SPIN.exchange);
  }

  #foldAll(own: Float64Array, fold: Fold): Float64Array {
    const all = new Float64Array(this.size * own.length);
    this.#complete(this.requests.allGather(own, all));
    return foldRows(all, own.length, fold);
  }

  #foldInShares(own: Float64Array, fold: Fold): Float64Array {
    const share = Math.ceil(own.length / this.size);
    const padded = new Float64Array(this.size * share);
    const shares = new Float64Array(padded.length);
    padded.set(own);
    this.#complete(this.requests.allToAll(padded, shares));
    this.#complete(this.requests.allGather(foldRows(shares, share, fold), padded));
    return padded.subarray(0, own.length);
  }

  #complete(request: Request): void {
    this.#waitFor([request], SPIN.other);
  }

  #waitFor(started: readonly Request[], spin: number): void {
    waitUntil(
      () => started.every((request) => this.requests.isDone(request)),
      () => this.endings.throwIfFailed(),
      this.#hasOwnCore ? spin : 0,
    );
  }
}
