import { rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { execa } from "execa";
import { openBook, type ReadOptions } from "../../engine/data/open-book.js";
import { RECORD_WORDS } from "../../engine/data/records/record.js";
import { LEVEL_FILES } from "./level-files.js";
import { type Bench, type Figure, mediansOf, secondsFor, times } from "./measure.js";

const MESSAGES = 100_000;
const BZIP2 = "import bz2,sys; open(sys.argv[2], 'wb').write(bz2.compress(open(sys.argv[1], 'rb').read()))";

/** Each reader of price levels, from disk to records, against merely unpacking the same text. */
export async function readerSpeed({ folder, rounds, scale }: Bench): Promise<Figure[]> {
  const count = Math.ceil(MESSAGES * scale);
  const [plain, packed, trades, zip, bzip2] = ["text", "text.gz", "trades.gz", "text.zip", "text.bz2"].map(
    (name) => join(folder, name),
  );
  await writeFile(trades, gzipSync(LEVEL_FILES.trades(count)));

  async function measure(
    name: string,
    text: string,
    path: string = packed,
    options: ReadOptions = {},
  ): Promise<Figure> {
    await Promise.all([writeFile(plain, text), writeFile(packed, gzipSync(text))]);
    if (path === zip) await execa("python3", ["-m", "zipfile", "-c", zip, plain]);
    if (path === bzip2) await execa("python3", ["-c", BZIP2, plain, bzip2]);
    let records = 0;
    async function read(): Promise<void> {
      records = 0;
      for await (const chunk of (await openBook(path, options)).chunks)
        records += chunk.length / RECORD_WORDS;
    }
    const [ours, gzip] = await mediansOf(rounds, [
      () => secondsFor(read),
      () => secondsFor(() => execa("gzip", ["-dc", packed], { stdout: "ignore" })),
    ]);
    const detail = `${(records / ours / 1e6).toFixed(2)}M records/s, or ${Math.round(text.length / ours / 1e6)} MB/s of text`;
    return { measure: `Reading ${name}, against gzip -dc`, result: times(ours / gzip), detail };
  }

  const [updates, bybit] = [LEVEL_FILES.updates(count), LEVEL_FILES.bybit(count)];
  const figures = [
    await measure("Tardis's updates", updates),
    await measure("those with their trades", updates, packed, { trades: { paths: [trades] } }),
    await measure("Tardis's 25 levels", LEVEL_FILES.snapshots(count)),
    await measure("Binance's messages", LEVEL_FILES.binance(count)),
    await measure("Bybit's, in zip", bybit, zip),
    await measure("Bybit's, in bzip2", bybit, bzip2),
  ];
  for (const path of [plain, packed, trades, zip, bzip2]) await rm(path);
  return figures;
}
