import type { BookStream } from "../data/records/book-stream.js";
import { CLEAR, type RecordChunk } from "../data/records/record.js";
import { borrow } from "../loan.js";
import type { RelatedSource } from "../replay/runtime/related-feed.js";
import { madeUp } from "./chain/legs.js";
import type { BookRequest, RelatedRequest } from "./row-request.js";

type Piece = { readonly chunk: RecordChunk; readonly sizeScale: number };
type Opener = (request: BookRequest, use: (stream: BookStream) => Promise<void>) => Promise<void>;

/** Reads a related book's legs in turn. None is opened before the replay asks for it. */
export class RelatedReader implements RelatedSource {
  readonly delay: number;
  readonly #pieces: AsyncGenerator<Piece, undefined>;

  constructor(request: RelatedRequest, open: Opener) {
    this.delay = request.delay;
    this.#pieces = piecesOf(request, open);
  }

  async next(): Promise<Piece | undefined> {
    return (await this.#pieces.next()).value;
  }

  async close(): Promise<void> {
    await this.#pieces.return(undefined);
  }
}

async function* piecesOf({ legs, read }: RelatedRequest, open: Opener): AsyncGenerator<Piece, undefined> {
  for (const { from, file, chain } of legs) {
    // A leg owes nothing to the one before it, whether or not it begins with a clear.
    yield { chunk: madeUp(CLEAR, BigInt(from)), sizeScale: 1 };
    const loan = await borrow<BookStream>((use) => open({ file, chain, read }, use));
    try {
      for await (const chunk of loan.value.chunks) yield { chunk, sizeScale: loan.value.sizeScale };
    } finally {
      await loan.end();
    }
  }
}
