// Records what this version promises, beside what the earlier ones did. Run it once the version is set.
import { existsSync } from "node:fs";
import { cp, mkdtemp, realpath, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { installedPath, VERSION } from "../../engine/installation.js";
import { note } from "../cli/terminal/output.js";
import { makeWorkspace } from "./workspace.js";

const FIXTURE = installedPath("tests/fixtures/releases", VERSION);
const SURFACE = installedPath("tests/fixtures/releases", `surface-${VERSION}.txt`);
const UNRELEASED = installedPath("tests/release/unreleased-surface.txt");

async function vitest(env: Record<string, string>, ...filter: string[]): Promise<void> {
  await execa("vitest", ["run", ...filter], {
    cwd: installedPath(),
    preferLocal: true,
    stdio: "inherit",
    env,
  });
}

if (existsSync(FIXTURE)) {
  note(
    `error: Release ${VERSION} is on record, and is never recorded again. Set a new version in package.json.`,
  );
  process.exit(2);
}

await vitest({ RECORD_SURFACE: "1" }, "release/surface");
const root = await realpath(await mkdtemp(join(tmpdir(), "touchstone-")));
try {
  await makeWorkspace(root);
  await cp(root, FIXTURE, { recursive: true });
} finally {
  await rm(root, { recursive: true, force: true });
}
await cp(UNRELEASED, SURFACE);
await writeFile(UNRELEASED, "");
await vitest({ RECORD_ANSWERS: "1" }, "release/workspace", "-t", `release ${VERSION}`);
note(`Release ${VERSION} is recorded. Commit it with: git add --force tests/fixtures/releases tests/release`);
