import type { Action } from "../feature/core/market.js";
import { ACTION_CODES } from "../replay/guest/protocol.js";
import type { FeatureInfo, Params } from "../replay/runtime/feature-module.js";

/** An id is also a file name and a column name. */
export const FEATURE_ID = /^[a-z][a-z0-9_]{0,63}$/;
export const FEATURE_ID_RULE =
  "An id has up to 64 lower-case letters, digits and underscores, and starts with a letter.";

/** The columns that every file of rows has. */
export const RESERVED_COLUMN = /^(ts_recv|mid|ret_[\d.e-]+s)$/;

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

const isParams = (value: unknown): value is Params =>
  isRecord(value) && Object.values(value).every(Number.isFinite);

const isActions = (value: unknown): value is Action[] =>
  Array.isArray(value) &&
  value.length > 0 &&
  value.every((name) => typeof name === "string" && Object.hasOwn(ACTION_CODES, name));

/** Checks what a module's default export said of itself. Returns it, or a sentence on what is wrong. */
export function checkDeclaration(declared: unknown): FeatureInfo | string {
  const {
    id,
    hypothesis,
    reference,
    params = {},
    uses = {},
    actions,
    create,
  } = isRecord(declared) ? declared : {};
  if (create !== "function")
    return "The module must `export default defineFeature({ id, hypothesis, create })`.";
  if (typeof id !== "string" || !FEATURE_ID.test(id)) {
    return "`id` must be lower-case letters, digits and underscores, start with a letter, and be at most 64 long.";
  }
  if (typeof hypothesis !== "string" || hypothesis.trim() === "") {
    return "`hypothesis` must say, in a sentence, why the feature should predict returns.";
  }
  if (reference !== undefined && typeof reference !== "string") return "`reference` must be text.";
  if (!isParams(params)) return "`params` must hold only finite numbers.";
  if (actions !== undefined && !isActions(actions))
    return `\`actions\` must list one or more of ${Object.keys(ACTION_CODES).join(", ")}.`;

  const wrongUses = "`uses` must give, for each name, a feature's id or `{ id, params, on }`.";
  if (!isRecord(uses)) return wrongUses;
  const inputs: [string, FeatureInfo["uses"][string]][] = [];
  for (const [name, use] of Object.entries(uses)) {
    const { id: used, params: given = {}, on }: Record<string, unknown> = isRecord(use) ? use : { id: use };
    if (typeof used !== "string" || !isParams(given) || (on !== undefined && typeof on !== "string"))
      return wrongUses;
    inputs.push([name, { id: used, params: given, ...(on !== undefined && { on }) }]);
  }
  return {
    id,
    hypothesis,
    ...(reference !== undefined && { reference }),
    ...(actions !== undefined && { actions }),
    params,
    uses: Object.fromEntries(inputs),
  };
}
