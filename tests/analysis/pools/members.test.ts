import { describe, expect, it } from "vitest";
import type { Instruments } from "../../../analysis/pools/list-books.js";
import { membersOf } from "../../../analysis/pools/members.js";
import { parseExperiment } from "../../../engine/experiment/load-experiment.js";

const files = [0, 1, 2].map((day) => ({ location: `/day${day}`, bytes: 1, fingerprint: "" }));
const book = (symbol: string, day: number, records = 100) => ({
  ...{ names: [symbol], id: symbol.length * 1000 + symbol.charCodeAt(2), publisher: 1, records },
  ...{ file: files[day], from: 86_400 * day, to: 86_400 * day + 3600 },
});
function pool(instruments: Instruments, ...books: ReturnType<typeof book>[]) {
  const { members, warnings } = membersOf(instruments, books);
  const read = members.map(({ name, contracts }) => [
    name,
    ...[...contracts].flatMap(([symbol, held]) => held.map(({ location }) => symbol + location)),
  ]);
  return { read, warnings };
}

describe("a pool's members", () => {
  it("come in the order of the list, or by name", () => {
    const books = [book("RIOT", 0), book("CGAU", 0), book("RIOT", 1), book("HLX", 1)];
    expect(pool(["RIOT", "CGAU"], ...books).read).toEqual([
      ["RIOT", "RIOT/day0", "RIOT/day1"],
      ["CGAU", "CGAU/day0"],
    ]);
    expect(pool("all", ...books).read.map(([name]) => name)).toEqual(["CGAU", "HLX", "RIOT"]);
  });

  it.each<[Instruments]>([["all"], [["ES", "NQ"]], [["ESH4", "ESM4", "NQ"]]])(
    "keep contracts that roll as one instrument, under %s",
    (instruments) => {
      const { read, warnings } = pool(
        instruments,
        book("ESH4", 0),
        book("ESM4", 1),
        book("NQH4", 0),
        book("NQM4", 1),
      );
      expect([read, warnings]).toEqual([
        [
          ["ES", "ESH4/day0", "ESM4/day1"],
          ["NQ", "NQH4/day0", "NQM4/day1"],
        ],
        [],
      ]);
    },
  );

  it("follow the busiest contract of a product, unless its contracts are listed", () => {
    const books = [book("ESH4", 0, 900), book("ESM4", 0, 10), book("ESH4", 1, 10), book("ESM4", 1, 900)];
    expect(pool("all", ...books)).toEqual({
      read: [["ES", "ESH4/day0", "ESM4/day1"]],
      warnings: [expect.stringContaining("leaves out ESM4 in day0, ESH4 in day1")],
    });
    expect(pool(["ESH4", "ESM4"], ...books).read.map(([name]) => name)).toEqual(["ESH4", "ESM4"]);
  });

  it("must each be in some file, once, under a name", () => {
    expect(() => pool(["RIOT", "cgau"], book("RIOT", 0), book("CGAU", 0))).toThrow(
      /names cgau.*Did you mean CGAU/,
    );
    expect(() => pool(["ESH4", "ES"], book("ESH4", 0))).toThrow(/one book twice, as ESH4 and ES/);
    expect(() => pool("all", book("0", 0))).toThrow(/day0 does not say which instrument/);
  });

  it("are refused beside `instrument`, twice, or as none", () => {
    const load = (lines: string) => parseExperiment(`id: e\ndata_paths: d\ntarget_s: 1\n${lines}`, "e.yaml");
    expect([load("instruments: all").instruments, load("instruments: [7203, HL]").instruments]).toEqual([
      "all",
      ["7203", "HL"],
    ]);
    expect(() => load("instrument: A\ninstruments: [A, B]")).toThrow(/line 5.*Keep one of the two/);
    expect(() => load("instruments: [A, A]")).toThrow(/line 4.*must not repeat/);
    expect(() => load("instruments: []")).toThrow(/must not be empty/);
  });
});
