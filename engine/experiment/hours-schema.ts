import { z } from "zod";
import { parseSession, parseTimeOfDay } from "../time/daily-window.js";

const TIME_OF_DAY = 'must be a time of day, such as "09:30:00"';
export const timeOfDaySchema = z
  .string(TIME_OF_DAY)
  .refine((text) => parseTimeOfDay(text) !== undefined, TIME_OF_DAY);

const SESSION = 'must be two different times of day, such as "09:30-16:00"';
export const sessionSchema = z.string(SESSION).refine((text) => parseSession(text) !== undefined, SESSION);

const DATE = "must be a date, such as 2024-11-29";
export const dateSchema = z.iso.date(DATE);

export const earlyClosesSchema = z
  .record(z.string(), timeOfDaySchema, 'must give a time for each date, as in `{ 2024-11-29: "13:00" }`')
  .superRefine((closes, context) => {
    for (const date of Object.keys(closes).filter((key) => !dateSchema.safeParse(key).success)) {
      context.addIssue({ code: "custom", path: [date], message: DATE });
    }
  });
