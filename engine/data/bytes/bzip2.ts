import { InputError, messageOf } from "../../errors.js";
import { type ByteSource, piecesOf, sourceOf } from "./byte-reader.js";
import { checkExpansion } from "./expansion.js";

const PIECE_BYTES = 1 << 16;

async function* blocksOf(source: ByteSource, name: string): AsyncGenerator<Buffer> {
  const stream = (await import("unbzip2-stream")).default();
  const blocks: Buffer[] = [];
  const failures: unknown[] = [];
  let packed = 0;
  let unpacked = 0;
  // The decoder works inside `write` and `end`, and cannot be paused. Throwing here is what stops it.
  stream.on("data", (block: Buffer) => {
    checkExpansion(name, packed, (unpacked += block.length));
    blocks.push(block);
  });
  stream.on("error", (error) => failures.push(error));

  function take(): Buffer[] {
    if (failures.length === 0) return blocks.splice(0);
    if (failures[0] instanceof InputError) throw failures[0];
    const cause = failures[0] instanceof TypeError ? "it ends inside a block" : messageOf(failures[0]);
    throw new InputError(
      `${name} has truncated or damaged bzip2 data before byte ${packed} (${cause}). Download or copy it again.`,
    );
  }

  for await (const piece of piecesOf(source, PIECE_BYTES)) {
    packed += piece.length;
    stream.write(piece);
    yield* take();
  }
  stream.end();
  yield* take();
}

export function bunzip2(source: ByteSource, name: string): ByteSource {
  return sourceOf(blocksOf(source, name), () => source.close());
}
