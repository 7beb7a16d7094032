import { cpSync } from "node:fs";
import { execaSync } from "execa";
import { describe, expect, it, vi } from "vitest";
import { openSqlite } from "../../../agent/ledger/database.js";
import { prepareLedger } from "../../../agent/ledger/ledger-path.js";
import { Ledger } from "../../../agent/ledger/ledger.js";
import { installedPath } from "../../../engine/installation.js";
import { workspaceAt } from "../../../engine/workspace.js";
import { touchstone } from "../../support/cli.js";
import { scratchFolder } from "../../support/folders.js";

const emitWarning = vi.spyOn(process, "emitWarning").mockReturnValue();

function repository() {
  const workspace = workspaceAt(scratchFolder({ "notes.txt": "" }));
  const settings = [
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@example.com",
    "-c",
    "commit.gpgsign=false",
  ];
  const git = (line: string) =>
    execaSync("git", [...settings, ...line.split(" ")], { cwd: workspace.root }).stdout;
  const commit = () => (git("add --all"), git("commit --allow-empty -m all"));
  git("init");
  commit();

  function record(text: string) {
    const ledger = Ledger.open(workspace);
    const hash = ledger.texts.keep(text);
    ledger.close();
    return () => Ledger.read(workspace, ({ texts }) => texts.get(hash));
  }
  /** As release 0.1.0 left a workspace under git. */
  function commitOldLedger() {
    cpSync(installedPath("tests/fixtures/releases/0.1.0/.touchstone"), workspace.state, { recursive: true });
    commit();
  }
  return { workspace, git, commit, record, commitOldLedger };
}

const openings = (ledger: Ledger) => ledger.data.openings().length;

describe("git", () => {
  it("never sees a new ledger, whatever the workspace's .gitignore", () => {
    const { git, commit, record } = repository();
    record("first");
    commit();
    const second = record("second");
    for (const line of ["stash --include-untracked", "clean -fd", "checkout HEAD~", "reset --hard"])
      git(line);
    expect([second(), git("status --porcelain")]).toEqual(["second", ""]);
  });

  it("cannot roll back a ledger that it already tracks", () => {
    const { workspace, git, record, commitOldLedger } = repository();
    commitOldLedger();
    emitWarning.mockClear();
    const later = record("later");
    for (const line of ["stash --include-untracked", "checkout HEAD~", "checkout -"]) {
      git(line);
      expect([later(), Ledger.read(workspace, openings)]).toEqual(["later", 1]);
    }
    record("again");
    expect(emitWarning.mock.calls).toEqual([[expect.stringContaining("ledger.untracked.sqlite")]]);
  });

  it("cannot roll back a ledger that only an old commit holds", () => {
    const { git, record, commitOldLedger } = repository();
    commitOldLedger();
    git("rm --cached -r .touchstone");
    git("commit -m untrack");
    const later = record("later");
    git("checkout --force HEAD~");
    expect(later()).toBe("later");
  });

  it("loses nothing that is still in the write-ahead log", () => {
    const { workspace, commitOldLedger } = repository();
    commitOldLedger();
    const writer = openSqlite(`${workspace.state}/ledger.sqlite`);
    writer.exec("PRAGMA journal_mode = WAL; DELETE FROM openings");
    prepareLedger(workspace);
    writer.close();
    expect(Ledger.read(workspace, openings)).toBe(0);
  });

  it("is kept away by a command that only reads, which says so", async () => {
    const { workspace, git, commitOldLedger } = repository();
    commitOldLedger();
    const { stderr } = await touchstone(["runs"], { cwd: workspace.root });
    expect(stderr).toMatch(
      /^warning: git has a copy of .* From now on the ledger is ledger.untracked.sqlite/,
    );
    git("checkout HEAD~");
    expect(Ledger.read(workspace, openings)).toBe(1);
  });
});
