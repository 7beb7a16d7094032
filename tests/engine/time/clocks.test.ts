import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { dayAt, daysBetween } from "../../../engine/time/calendar-day.js";
import { parseTimeOfDay } from "../../../engine/time/daily-window.js";
import { windowTest } from "../../../engine/time/trading-hours.js";
import { parseDuration } from "../../../engine/time/duration.js";
import { instantsAt, wallClockToUtcS } from "../../../engine/time/time-zone.js";
import { formatTimestamp } from "../../../engine/time/timestamp.js";

const NEW_YORK = "America/New_York";
const seconds = (iso: string) => Date.parse(`${iso}Z`) / 1000;
const nanoseconds = (iso: string) => BigInt(seconds(iso)) * 1_000_000_000n;

function windowFrom(day: string, start: string, end: string, timezone: string) {
  const origin = nanoseconds(`${day}T00:00`);
  const test = windowTest({ start: parseTimeOfDay(start)!, end: parseTimeOfDay(end)!, timezone }, origin);
  return (iso: string, extraNs = 0) => test(Number(nanoseconds(iso) - origin) + extraNs);
}

describe("a daily window", () => {
  it("opens an hour earlier in UTC once daylight saving starts", () => {
    const holds = windowFrom("2024-03-08", "09:30", "16:00", NEW_YORK);
    expect(["2024-03-08T13:30", "2024-03-08T14:30", "2024-03-08T21:00"].map((t) => holds(t))).toEqual([
      false,
      true,
      true,
    ]);
    expect(["2024-03-11T13:30", "2024-03-11T20:00", "2024-03-11T21:00"].map((t) => holds(t))).toEqual([
      true,
      true,
      false,
    ]);
  });

  it("includes both ends, to the nanosecond", () => {
    const holds = windowFrom("2023-12-25", "23:01", "23:59", "UTC");
    expect([-1, 0].map((ns) => holds("2023-12-25T23:01", ns))).toEqual([false, true]);
    expect([0, 1].map((ns) => holds("2023-12-25T23:59", ns))).toEqual([true, false]);
  });

  it("runs over midnight when it ends before it starts", () => {
    const holds = windowFrom("2024-01-08", "17:00", "16:00", "America/Chicago");
    expect(["2024-01-08T22:30", "2024-01-08T23:00", "2024-01-09T06:00"].map((t) => holds(t))).toEqual([
      false,
      true,
      true,
    ]);
  });

  it("agrees with the platform's clock for times in any order, in zones with odd offsets and changes", () => {
    const zones = fc.constantFrom(NEW_YORK, "Europe/London", "Asia/Kathmandu", "Australia/Lord_Howe");
    const offsets = fc.array(fc.integer({ min: 0, max: 40 * 86_400 }), { maxLength: 20 });
    fc.assert(
      fc.property(zones, offsets, (timeZone, all) => {
        const holds = windowFrom("2024-03-01", "01:15", "13:45", timeZone);
        const clock = new Intl.DateTimeFormat("en-GB", { timeZone, timeStyle: "medium" });
        for (const offset of all) {
          const reading = clock.format((seconds("2024-03-01T00:00") + offset) * 1000);
          expect(holds("2024-03-01T00:00", offset * 1e9)).toBe(
            reading >= "01:15:00" && reading <= "13:45:00",
          );
        }
      }),
    );
  });
});

describe("a zone's clocks", () => {
  it("read a time twice in autumn and never in spring", () => {
    expect(instantsAt(NEW_YORK, seconds("2024-11-03T01:30"))).toEqual([
      seconds("2024-11-03T05:30"),
      seconds("2024-11-03T06:30"),
    ]);
    expect(instantsAt(NEW_YORK, seconds("2024-03-10T02:30"))).toEqual([]);
    expect(wallClockToUtcS(NEW_YORK, seconds("2024-03-10T02:30"))).toBe(seconds("2024-03-10T07:30"));
  });

  it("make days of 23 hours, and days that start at 01:00", () => {
    const days = daysBetween(NEW_YORK, nanoseconds("2024-03-10T04:59"), nanoseconds("2024-03-11T04:00"));
    expect(days.map(({ date, from, to }) => [date, Number(to - from) / 3600e9])).toEqual([
      ["2024-03-09", 24],
      ["2024-03-10", 23],
      ["2024-03-11", 24],
    ]);
    expect(dayAt("America/Sao_Paulo", nanoseconds("2018-11-04T12:00")).from).toBe(
      nanoseconds("2018-11-04T03:00"),
    );
  });
});

describe("times as people write them", () => {
  it.each([
    ["9:30", 34_200e9],
    ["09:30:00.25", 34_200.25e9],
    ["4:00 PM", 57_600e9],
    ["12:05 a.m.", 300e9],
    ["24:00:00", 86_400e9],
    ["24:00:01", undefined],
    ["13:00 pm", undefined],
    ["930", undefined],
  ])("reads the time of day %s", (text, expected) => expect(parseTimeOfDay(text)).toBe(expected));

  it.each([
    ["250ms", 250e6],
    ["0.1 s", 1e8],
    ["5min", 300e9],
    ["10", undefined],
  ])("reads the duration %s", (text, expected) => expect(parseDuration(text)).toBe(expected));

  it("prints every nanosecond, and no needless zero", () => {
    expect(formatTimestamp(1609160400000704060n)).toBe("2020-12-28T13:00:00.00070406Z");
    expect(formatTimestamp(1609160400000000000n)).toBe("2020-12-28T13:00:00Z");
  });
});
