import type { Socket } from "node:net";

const PREFIX_BYTES = 8;

/** A little JSON, and numbers that are too many for it. */
export interface Frame<Head> {
  readonly head: Head;
  /** The frame's own. */
  readonly body: ArrayBuffer;
}

/** Messages between a live session and its worker: two u32 lengths, the head's JSON, then the body. */
export class Frames<Sent, Received> {
  readonly #socket: Socket;
  readonly #ready: Frame<Received>[] = [];
  #pieces: Buffer[] = [];
  #bytes: number = 0;
  #needed: number = PREFIX_BYTES;
  #wake: (() => void) | undefined;

  constructor(socket: Socket) {
    this.#socket = socket;
    socket.on("data", (piece: Buffer) => this.#take(piece));
    socket.on("close", () => this.#wake?.()).on("error", () => undefined);
  }

  send(head: Sent, body: ArrayBufferView = new Uint8Array(0)): void {
    const json = JSON.stringify(head);
    const start = PREFIX_BYTES + Buffer.byteLength(json);
    const frame = Buffer.allocUnsafe(start + body.byteLength);
    frame.writeUInt32LE(start, 0);
    frame.writeUInt32LE(frame.length, 4);
    frame.write(json, PREFIX_BYTES);
    frame.set(new Uint8Array(body.buffer, body.byteOffset, body.byteLength), start);
    this.#socket.write(frame);
  }

  /** Undefined once the other side has gone. */
  async receive(): Promise<Frame<Received> | undefined> {
    while (this.#ready.length === 0 && !this.#socket.destroyed)
      await new Promise<void>((resolve) => (this.#wake = resolve));
    return this.#ready.shift();
  }

  close(): void {
    this.#socket.destroy();
  }

  #take(piece: Buffer): void {
    this.#pieces.push(piece);
    if ((this.#bytes += piece.length) < this.#needed) return;
    let bytes = this.#pieces.length === 1 ? piece : Buffer.concat(this.#pieces);
    while (
      bytes.length >= (this.#needed = bytes.length < PREFIX_BYTES ? PREFIX_BYTES : bytes.readUInt32LE(4))
    ) {
      const start = bytes.readUInt32LE(0);
      const head = JSON.parse(bytes.toString("utf8", PREFIX_BYTES, start)) as Received;
      this.#ready.push({ head, body: new Uint8Array(bytes.subarray(start, this.#needed)).buffer });
      bytes = bytes.subarray(this.#needed);
    }
    this.#pieces = bytes.length > 0 ? [bytes] : [];
    this.#bytes = bytes.length;
    this.#wake?.();
  }
}
