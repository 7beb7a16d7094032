import { expect, it } from "vitest";
import { touchstone } from "../../../support/cli.js";
import { scratchFolder } from "../../../support/folders.js";

const rows = [
  "00,add,bid,100,1,1",
  "00,add,bid,97,1,2",
  "00,add,ask,101,1,3",
  "10,add,ask,99,1,4",
  "50,add,bid,96,1,5",
];
const cwd = scratchFolder({
  "a.csv": ["time,action,side,price,size,order_id", ...rows.map((row) => `17102520${row}`), ""].join("\n"),
  "e.yaml": "id: e\ndata_paths: [a.csv]\ntarget_s: [1]\ncolumns: { time: time }\nfeatures: []",
});

it("says for each day of an experiment how much was usable, and what took the rest", async () => {
  const { stdout } = await touchstone(["inspect", "e.yaml", "--json"], { cwd });
  expect(JSON.parse(stdout)).toMatchObject({
    days: [{ date: "2024-03-12", seconds: 50, usable_s: 49, lost_s: { crossed: 1 } }],
    streams: [{ records: 5, anomalies: { stale_order: 1 } }],
  });
});

it("says first that a large share was lost", async () => {
  const { stdout, stderr } = await touchstone(["inspect", "e.yaml", "--strict"], { cwd });
  expect(stderr.split("\n")[0]).toContain("80% of the market's open time gave no rows: the book was crossed");
  expect(stdout).toMatch(/2024-03-12 +50s +10s +20% +crossed or locked 80%/);
});
