import { RecordBuilder, RecordDraft } from "../data/records/record-builder.js";
import { ASK, BID, CLEAR, F_LAST, NO_SIDE, type RecordChunk } from "../data/records/record.js";
import { INSTRUMENT_INFO } from "./instrument.js";
import type { SynthOrder } from "./ladder.js";

/** Collects a day's records. The latest is held back until it is known whether it ends its event. */
export class Tape {
  /** Set on every record written. */
  flags = 0;
  readonly #builder = new RecordBuilder();
  readonly #draft = new RecordDraft();
  readonly #openingS: number;
  #holding = false;

  constructor(opening: Date) {
    this.#openingS = opening.getTime() / 1000;
    this.#draft.publisher = INSTRUMENT_INFO.publisher;
    this.#draft.instrument = INSTRUMENT_INFO.id;
  }

  get records(): number {
    return this.#builder.length;
  }

  /** `time` is in seconds since the opening. */
  write(time: number, action: number, { id, sign, price }: SynthOrder, size: number): void {
    const draft = this.#begin(time, action, sign > 0 ? BID : ASK, size);
    draft.orderId.setNumber(id);
    draft.price.setPrice(price * INSTRUMENT_INFO.tick);
  }

  writeClear(time: number): void {
    const draft = this.#begin(time, CLEAR, NO_SIDE, 0);
    draft.orderId.setNumber(0);
    draft.price.setPrice(NaN);
  }

  /** Marks the latest record as the last of its event. */
  endEvent(): void {
    this.#draft.flags |= F_LAST;
    this.#builder.write(this.#draft);
    this.#draft.sequence++;
    this.#holding = false;
  }

  /** The records since the last call, borrowed until the next is written. */
  take(): RecordChunk {
    return this.#builder.take();
  }

  #begin(time: number, action: number, side: number, size: number): RecordDraft {
    const draft = this.#draft;
    if (this.#holding) this.#builder.write(draft);
    this.#holding = true;
    const seconds = Math.floor(time);
    draft.tsRecv.setParts(this.#openingS + seconds, Math.floor((time - seconds) * 1e9));
    draft.tsEvent.copy(draft.tsRecv);
    draft.action = action;
    draft.side = side;
    draft.size = size;
    draft.flags = this.flags;
    return draft;
  }
}
