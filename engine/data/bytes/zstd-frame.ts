const MAGIC = 0xfd2fb528;
/** The low four bits may be anything. */
const SKIPPABLE_MAGIC = 0x184d2a50;
const RLE_BLOCK = 1;

/** Finds where one frame ends from its headers alone (RFC 8878, section 3.1). */
export class FrameEnd {
  readonly #header = Buffer.alloc(8);
  #held = 0;
  /** Bytes before the next header. */
  #skip = 0;
  #next: "frame" | "block" | "nothing" = "frame";
  #checksumBytes = 0;

  get reached(): boolean {
    return this.#next === "nothing" && this.#skip === 0;
  }

  /** How many of these bytes, which follow those of the last call, belong to the frame. */
  scan(bytes: Uint8Array): number {
    let at = 0;
    while (at < bytes.length && !this.reached) {
      if (this.#skip > 0) {
        const skipped = Math.min(this.#skip, bytes.length - at);
        this.#skip -= skipped;
        at += skipped;
      } else {
        this.#header[this.#held++] = bytes[at++];
        if (this.#next === "frame") this.#readFrameHeader();
        else if (this.#held === 3) this.#readBlockHeader();
      }
    }
    return at;
  }

  #readFrameHeader(): void {
    if (this.#held < 4) return;
    const magic = this.#header.readUInt32LE(0);
    if ((magic & ~0xf) === SKIPPABLE_MAGIC) {
      if (this.#held === 8) this.#expect("nothing", this.#header.readUInt32LE(4));
    } else if (magic !== MAGIC) {
      throw new Error("Unknown frame descriptor");
    } else if (this.#held === 5) {
      const flags = this.#header[4];
      const singleSegment = (flags >> 5) & 1;
      const windowBytes = 1 - singleSegment;
      const dictionaryBytes = [0, 1, 2, 4][flags & 3];
      const sizeBytes = [singleSegment, 2, 4, 8][flags >> 6];
      this.#checksumBytes = flags & 4 ? 4 : 0;
      this.#expect("block", windowBytes + dictionaryBytes + sizeBytes);
    }
  }

  #readBlockHeader(): void {
    const header = this.#header.readUIntLE(0, 3);
    const size = ((header >> 1) & 3) === RLE_BLOCK ? 1 : header >> 3;
    if (header & 1) this.#expect("nothing", size + this.#checksumBytes);
    else this.#expect("block", size);
  }

  #expect(next: "block" | "nothing", after: number): void {
    this.#next = next;
    this.#skip = after;
    this.#held = 0;
  }
}
