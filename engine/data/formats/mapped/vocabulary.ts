import type { ColumnMapping } from "../../records/column-mapping-schema.js";
import { ASK, BID, NO_SIDE } from "../../records/record.js";
import { CellError } from "../../table/table.js";

export type MappedAction = keyof NonNullable<ColumnMapping["actions"]>;

const ACTIONS: Readonly<Record<MappedAction, string>> = {
  add: "add a new open created insert",
  cancel: "cancel c canceled cancelled reduce",
  delete: "delete d deleted remove removed done",
  modify: "modify m modified change changed update amend set delta",
  trade: "trade t",
  fill: "fill f",
  execute: "execute e executed execution",
  clear: "clear r reset",
  snapshot: "snapshot snap partial",
  halt: "halt halted",
  resume: "resume resumed",
  ignore: "ignore n",
};
const SIDES: readonly (readonly [number, string])[] = [
  [BID, "bid b buy bids"],
  [ASK, "ask a s sell asks offer"],
  [NO_SIDE, " n none unknown"],
];

/** What a file's action and side cells mean. The mapping's words are added to the usual ones, and win. */
export class CodeWords {
  readonly #actions: Map<string, MappedAction> = new Map();
  readonly #sides: Map<string, number> = new Map();

  constructor({ actions, sides }: ColumnMapping) {
    const learn = <T>(meanings: Map<string, T>, words: readonly string[] | undefined, meaning: T): void =>
      words?.forEach((word) => meanings.set(word.trim().toLowerCase(), meaning));
    const names = Object.keys(ACTIONS) as MappedAction[];
    for (const action of names) learn(this.#actions, ACTIONS[action].split(" "), action);
    for (const action of names) learn(this.#actions, actions?.[action], action);
    for (const [side, words] of SIDES) learn(this.#sides, words.split(" "), side);
    learn(this.#sides, sides?.bid, BID);
    learn(this.#sides, sides?.ask, ASK);
  }

  action(text: string): MappedAction {
    const action = this.#actions.get(text.toLowerCase());
    if (action) return action;
    throw new CellError(
      `is not a known action. List it in \`columns.actions\` under one of ${Object.keys(ACTIONS).join(", ")}`,
    );
  }

  side(text: string): number {
    const side = this.#sides.get(text.toLowerCase());
    if (side) return side;
    throw new CellError("is not a known side. List it in `columns.sides` under bid or ask");
  }
}
