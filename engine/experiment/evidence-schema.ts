import { z } from "zod";

const share = z.number().min(0).lt(1);

/** Where an experiment has no `splits`. A weak signal is lost more often in validation than on train. */
export const DEFAULT_SPLITS = { train: 0.5, validation: 0.3, test: 0.2 };

/** Shares of the data, in time order. One that is left out beside others is what it was in release 0.1.0. */
export const splitsSchema = z
  .strictObject({
    train: share.positive().default(0.6),
    validation: share.positive().default(0.2),
    test: share.default(0.2),
  })
  .refine(({ train, validation, test }) => Math.abs(train + validation + test - 1) < 1e-6, {
    error: "train, validation and test must add up to 1. Give all three, such as 0.5, 0.25 and 0.25",
  });

export const evidenceSchema = z.strictObject({
  /** The most that the chance of any false pass on one stretch of validation data may be. */
  error_budget: z.number().positive().max(0.5).default(0.05),
  /** The t-statistic on train that earns a candidate its validation test. */
  min_train_t: z.number().min(0).default(3),
  /** A candidate is a copy from this absolute correlation on. */
  max_correlation: z.number().positive().max(0.9999).default(0.95),
});
