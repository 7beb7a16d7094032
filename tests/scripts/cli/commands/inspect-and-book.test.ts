import { describe, expect, it } from "vitest";
import { dbnFile } from "../../../engine/data/dbn-writer.js";
import { asMbo, syntheticMarket } from "../../../engine/data/market.js";
import { touchstone } from "../../../support/cli.js";
import { scratchFolder } from "../../../support/folders.js";

const long = dbnFile(asMbo(syntheticMarket(20_000)));
const cwd = scratchFolder({
  "ACME_2024-03-15_message_1.csv":
    "34200,1,1,10,1000000,1\n34200.5,1,2,5,1002500,-1\n34201,4,1,4,1000000,1\n34202,3,9,1,1,1\n",
  "cut.dbn": long.subarray(0, -1),
  "capture.csv": "t,action,side,price,size,order_id\n1710509400,add,buy,0.00000025,0.5,a\n",
  "capture.yaml": "id: capture\ndata_paths: [capture.csv]\ntarget_s: [1]\ncolumns: { time: t }\n",
});

describe("inspect", () => {
  it("prints the books and anomalies as JSON", async () => {
    const { stdout } = await touchstone(["inspect", "ACME_2024-03-15_message_1.csv", "--json"], { cwd });
    expect(JSON.parse(stdout)).toMatchObject({
      format: "lobster",
      records: 4,
      books: [{ symbol: "ACME", records: 4, resting_orders: 2, best_bid: 100, best_ask: 100.25 }],
      anomalies: { no_book_file: 1, unknown_cancel: 1 },
    });
  });

  it("explains each anomaly to a person", async () => {
    const { stdout } = await touchstone(["inspect", "ACME_2024-03-15_message_1.csv"], { cwd });
    expect(stdout).toMatch(/6 at 100 +5 at 100.25[^]*1 cancel of unknown orders.*mid-day with no snapshot/);
  });
});

describe("book", () => {
  it("prints a row for each input record, and warns on standard error", async () => {
    const { stdout, stderr } = await touchstone(["book", "ACME_2024-03-15_message_1.csv", "--depth", "1"], {
      cwd,
    });
    expect(stdout.split("\n")).toEqual([
      "ts_recv,bid_px_00,bid_sz_00,bid_ct_00,ask_px_00,ask_sz_00,ask_ct_00",
      "1710509400000000000,100,10,1,,0,0",
      "1710509400500000000,100,10,1,100.25,5,1",
      "1710509401000000000,100,6,1,100.25,5,1",
      "1710509402000000000,100,6,1,100.25,5,1",
    ]);
    expect(stderr).toMatch(/warning: No orderbook file/);
  });

  it("reads a file through an experiment's mapping", async () => {
    const { stdout } = await touchstone(
      ["book", "capture.csv", "--depth", "1", "--experiment", "capture.yaml"],
      { cwd },
    );
    expect(stdout.split("\n")[1]).toBe("1710509400000000000,0.00000025,0.5,1,,0,0");
  });

  it("prints no rows of a file that is cut short, and exits with 2", async () => {
    const { stdout, stderr, exitCode } = await touchstone(["book", "cut.dbn"], { cwd });
    expect([stdout, exitCode]).toEqual(["", 2]);
    expect(stderr).toMatch(/^error: cut.dbn is truncated/);
  });
});
