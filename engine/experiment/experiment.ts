import { z } from "zod";
import { parseDuration } from "../time/duration.js";
import { isTimeZone } from "../time/time-zone.js";
import { NS_PER_DAY } from "../time/timestamp.js";
import { columnMappingSchema } from "../data/records/column-mapping-schema.js";
import { DEFAULT_SPLITS, evidenceSchema, splitsSchema } from "./evidence-schema.js";
import { dateSchema, earlyClosesSchema, sessionSchema, timeOfDaySchema } from "./hours-schema.js";
import { researchSchema } from "./research-schema.js";
import { tradingSchema } from "./trading-schema.js";

/** A list, of which a single item may be written without brackets. */
function listOf<Item extends z.ZodType>(item: Item, least: number): z.ZodType<z.output<Item>[]> {
  const list = z.array(item).min(least, "must not be empty");
  return z.preprocess((value) => (value === undefined || Array.isArray(value) ? value : [value]), list);
}

const name = z.preprocess(
  (value) => (typeof value === "number" ? String(value) : value),
  z.string().trim().min(1),
);

const featureChoice = z.preprocess(
  (value) => (typeof value === "string" ? { id: value } : value),
  z.strictObject({
    id: name,
    params: z.record(z.string(), z.number()).optional(),
    on: name.optional(),
    as: name
      .refine(
        (text) => /^[\p{L}\p{N}_][\p{L}\p{N}_ .-]*$/u.test(text),
        "must start with a letter or digit, and hold only those, spaces, `_`, `.` and `-`",
      )
      .optional(),
  }),
);

const relatedBook = z
  .strictObject({
    data_paths: listOf(name, 1).optional(),
    instrument: name.optional(),
    publisher: z.int().nonnegative().optional(),
    columns: columnMappingSchema.optional(),
    delay_ms: z
      .number()
      .min(0, "must not be negative, which would show the future")
      .max(86_400_000)
      .default(0),
  })
  .refine(
    ({ data_paths, instrument, publisher }) => (data_paths ?? instrument ?? publisher) !== undefined,
    "needs `data_paths`, or the `instrument` or `publisher` of another book in the same files",
  );

/** The most instruments in a pool. */
export const MAX_MEMBERS = 500;

const members = listOf(name, 1)
  .refine((all) => new Set(all).size === all.length, "must not repeat an instrument")
  .refine((all) => all.length <= MAX_MEMBERS, `must list at most ${MAX_MEMBERS} instruments`);

const SAMPLE = "must be `event`, or a period from 1us to 24h with its unit, such as `1s` or `100ms`";
const sample = z
  .string(SAMPLE)
  .trim()
  .toLowerCase()
  .refine((text) => {
    const period = parseDuration(text) ?? 0;
    return text === "event" || (period >= 1000 && period <= NS_PER_DAY);
  }, SAMPLE);

const SPREAD = "must be a positive number of basis points, or `off`";

const horizon = z.number().min(1e-6, "must be a positive number of seconds, 0.000001 or more");

export const experimentSchema = z.strictObject({
  id: name.refine(
    (id) => /^[^/\\.\p{Cc}][^/\\\p{Cc}]{0,99}$/u.test(id),
    "names a folder, so it must have at most 100 characters, no slash and no leading dot",
  ),
  data_paths: listOf(name, 1),
  instrument: name.optional(),
  instruments: members.transform((names) => (names.join() === "all" ? ("all" as const) : names)).optional(),
  publisher: z.int().nonnegative().optional(),
  columns: columnMappingSchema.optional(),
  related: z.record(z.string(), relatedBook).optional(),
  target_s: listOf(horizon, 1).refine((all) => new Set(all).size === all.length, "must not repeat a horizon"),
  target_unit: z.enum(["bps", "price"]).default("bps"),
  sample: sample.optional(),
  max_gap_s: z.number().positive().default(600),
  max_spread_bps: z.union([z.number().positive(), z.literal("off")], SPREAD).optional(),
  strict: z.boolean().optional(),
  start_time: timeOfDaySchema.optional(),
  end_time: timeOfDaySchema.optional(),
  sessions: listOf(sessionSchema, 1).optional(),
  holidays: listOf(dateSchema, 0).optional(),
  early_closes: earlyClosesSchema.optional(),
  timezone: z
    .string()
    .trim()
    .refine(
      // `EST` is accepted by the platform, but it would stay on winter time all year.
      (zone) => /\/|^(UTC|GMT)$/i.test(zone) && isTimeZone(zone),
      "must be `UTC` or a place from the IANA database, such as `America/New_York`",
    )
    .default("UTC"),
  features: listOf(featureChoice, 0).optional(),
  forecast: z.union([z.boolean(), name], "must be `true`, or a model's file").optional(),
  splits: splitsSchema.prefault(DEFAULT_SPLITS),
  evidence: evidenceSchema.prefault({}),
  research: researchSchema.prefault({}),
  trading: tradingSchema.optional(),
});

/** An experiment's keys as the YAML spells them, with defaults filled in and `data_paths` absolute. */
export type Experiment = z.output<typeof experimentSchema>;

type Section = "splits" | "evidence" | "research";

/** Keys to read as if the file held them. A section such as `research` is merged key by key. */
export type ExperimentOverrides = Partial<Omit<Experiment, Section>> & {
  [Key in Section]?: Partial<Experiment[Key]>;
};
