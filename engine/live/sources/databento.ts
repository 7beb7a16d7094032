import { ByteReader, piecesOf, sourceOf } from "../../data/bytes/byte-reader.js";
import { InputError } from "../../errors.js";
import { VERSION } from "../../installation.js";
import { sha256 } from "../../storage/local/hash.js";
import { openByteStream } from "./byte-stream.js";
import type { LiveSource } from "./live-source.js";
import { type Address, connectTo } from "./tcp.js";

const PORT = 13_000;
const HEARTBEAT_S = 5;
/** The end of a key says which of the gateway's buckets holds it. */
const BUCKET_LENGTH = 5;
const MAX_CONTROL_BYTES = 4096;
const ERROR_TYPE = 0x15;
/** Of an error record, from DBN 2 on and in DBN 1. Its text follows a 16-byte header. */
const ERROR_BYTES = [320, 80];

export interface DatabentoSubscription {
  readonly dataset: string;
  readonly symbol: string;
  readonly schema: string;
  readonly stypeIn: string;
  readonly key: string;
  /** Default: the dataset's own. */
  readonly gateway?: Address;
}

/** A line of `name=value` fields between bars. */
async function readControl(input: ByteReader): Promise<Map<string, string>> {
  let line = "";
  for (let byte; (byte = (await input.take(1)).toString("latin1")) !== "\n"; line += byte) {
    if (byte === "") throw new Error("the gateway closed the connection");
    if (line.length > MAX_CONTROL_BYTES) throw new Error("it does not speak the gateway's protocol");
  }
  return new Map(
    line.split("|").map((field) => [field.split("=", 1)[0], field.slice(field.indexOf("=") + 1)]),
  );
}

/** A gateway that ends a session says why in its last record. */
async function* untilError(input: ByteReader): AsyncGenerator<Buffer> {
  let tail: Buffer = Buffer.alloc(0);
  for await (const piece of piecesOf(input.unbuffered(), 1 << 18)) {
    tail = Buffer.concat([tail, piece.subarray(-ERROR_BYTES[0])]).subarray(-ERROR_BYTES[0]);
    yield piece;
  }
  const record = ERROR_BYTES.map((bytes) => tail.subarray(-bytes)).find(
    (bytes) => bytes[0] * 4 === bytes.length && bytes[1] === ERROR_TYPE,
  );
  if (record) throw new Error(`the gateway said: ${record.toString("latin1", 16).split("\0", 1)[0]}`);
}

/** Databento's live gateway, by its raw protocol. The key itself is never sent, only a hash of it with a challenge. */
export function databentoSource({
  dataset,
  symbol,
  schema,
  stypeIn,
  key,
  gateway,
}: DatabentoSubscription): LiveSource {
  const name = `databento:${dataset}/${symbol}`;
  const address = gateway ?? {
    host: `${dataset.toLowerCase().replaceAll(".", "-")}.lsg.databento.com`,
    port: PORT,
  };
  return {
    name,
    reconnects: true,
    async *open(read, signal) {
      const socket = await connectTo(address, signal, 3 * HEARTBEAT_S * 1000);
      try {
        const input = new ByteReader(sourceOf(socket, () => Promise.resolve()));
        await readControl(input);
        const challenge = (await readControl(input)).get("cram");
        if (challenge === undefined) throw new Error("the gateway sent no challenge");
        const auth = `${sha256(`${challenge}|${key}`)}-${key.slice(-BUCKET_LENGTH)}`;
        const settings = `encoding=dbn|ts_out=0|heartbeat_interval_s=${HEARTBEAT_S}|client=Touchstone ${VERSION}`;
        socket.write(`auth=${auth}|dataset=${dataset}|${settings}\n`);
        const answer = await readControl(input);
        if (answer.get("success") !== "1") {
          const reason = (answer.get("error") ?? "no reason given").replaceAll(key, "[key]");
          throw new InputError(
            `${name} refused the key (${reason}). Check DATABENTO_API_KEY and its licences.`,
          );
        }
        // Only orders have a snapshot. Each record of the other schemas restates its levels.
        const snapshot = Number(schema === "mbo");
        socket.write(
          `schema=${schema}|stype_in=${stypeIn}|symbols=${symbol}|snapshot=${snapshot}\nstart_session\n`,
        );
        yield await openByteStream(untilError(input), name, read);
      } finally {
        socket.destroy();
      }
    },
  };
}
