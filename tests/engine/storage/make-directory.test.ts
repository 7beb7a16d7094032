import { statSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { writeFileAtomically } from "../../../engine/storage/atomic-file.js";
import { makeFolder } from "../../../engine/storage/files.js";
import { makeDirectory } from "../../../engine/storage/local/make-directory.js";
import { scratchFolder } from "../../support/folders.js";

it("makes a folder with its parents, and leaves one that exists", () => {
  const root = scratchFolder();
  for (let time = 0; time < 2; time++) makeDirectory(join(root, "a/b"), 0o700);
  expect(["a", "a/b"].map((name) => statSync(join(root, name)).mode & 0o777)).toEqual([0o700, 0o700]);
});

it("fails where a file is in the way", () => {
  const root = scratchFolder({ file: "" });
  expect(() => makeDirectory(join(root, "file"))).toThrow(/EEXIST/);
  expect(() => makeDirectory(join(root, "file/below"))).toThrow(/ENOTDIR/);
});

it.runIf(process.platform === "linux")(
  "fails, and does not hang, in a folder that takes no new ones",
  async () => {
    await expect(writeFileAtomically("/proc/x/y.parquet", "")).rejects.toThrow(/'\/proc\/x'/);
    await expect(makeFolder("/proc/x/y")).rejects.toThrow(/cannot be made/);
  },
);
