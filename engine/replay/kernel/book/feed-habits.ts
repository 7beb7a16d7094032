import { SECOND } from "../host/record.js";

const FIRST_PATIENCE: i64 = SECOND / 2;
const MAX_PATIENCE: i64 = 8 * SECOND;
const FIRST_CREDIT = 3;
const MAX_CREDIT = 6;
const REPAIRS_PER_MISTAKE = 4;
const HABITUAL = 3;

/** What a feed has shown of its own ways, which decides how far its crosses and trades can be trusted. */
@unmanaged
export class FeedHabits {
  /** Nanoseconds that a suspicion must last, so that it outlasts the feed's own delays. */
  patience: i64;
  /** A trade and the changes that it makes are one event, so no cross is ever a delay. */
  atomic: bool;
  /** How many crosses have ended by themselves within moments. */
  briefCrosses: i32;
  /** Rises with each repair, and falls by more with each mistake. */
  private credit: i32;
  private repairs: i32;
  private mistakes: i32;

  reset(): void {
    this.patience = FIRST_PATIENCE;
    this.atomic = false;
    this.briefCrosses = this.repairs = this.mistakes = 0;
    this.credit = FIRST_CREDIT;
  }

  get allowsPromptRepair(): bool {
    return this.atomic && this.credit >= 0;
  }

  get showsOrdersBeforeTheyMatch(): bool {
    return this.briefCrosses >= HABITUAL;
  }

  get matchesInPriceOrder(): bool {
    return this.mistakes * REPAIRS_PER_MISTAKE <= this.repairs;
  }

  afterRepair(): void {
    this.repairs++;
    this.credit = min(this.credit + 1, MAX_CREDIT);
  }

  /** A dropped order has turned out to be alive. */
  afterMistake(): void {
    this.mistakes++;
    this.credit = max(this.credit - 2, -1);
    if (this.credit < 0) this.patience = min(2 * this.patience, MAX_PATIENCE);
  }
}
