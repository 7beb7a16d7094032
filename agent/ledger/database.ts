import { dirname } from "node:path";
import type Sqlite from "better-sqlite3";
import { ADD_ONS, requireAddOn } from "../../engine/add-ons.js";
import { hasErrorCode, InputError, messageOf, WorkError } from "../../engine/errors.js";
import { makeDirectory } from "../../engine/storage/local/make-directory.js";
import { refuseNewerFormat } from "../../engine/stored-format.js";
import { MIGRATIONS } from "./migrations.js";

const BUSY_TIMEOUT_MS = 30_000;

type Bindings = Readonly<Record<string, string | number | bigint | null | undefined>>;

export function openSqlite(path: string, options?: Sqlite.Options): Sqlite.Database {
  return new (requireAddOn(ADD_ONS.sqlite) as typeof Sqlite)(path, options);
}

/** One SQLite file at the current schema, whose failures come out as errors that a user can act on. */
export class Database {
  readonly #path: string;
  readonly #sqlite: Sqlite.Database;
  readonly #statements = new Map<string, Sqlite.Statement>();

  constructor(path: string, migrations: readonly string[] = MIGRATIONS) {
    this.#path = path;
    this.#sqlite = this.#explained(() => {
      if (path !== ":memory:") makeDirectory(dirname(path));
      return openSqlite(path, { timeout: BUSY_TIMEOUT_MS });
    });
    try {
      this.#explained(() => this.#migrate(migrations));
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** Columns that are NULL are left out, and those named `…Json` are parsed and lose that ending. */
  all<Row>(sql: string, bindings: Bindings = {}): Row[] {
    const rows = this.#explained(() => this.#prepared(sql).all(bindings)) as Record<string, unknown>[];
    return rows.map((row) => decode(row) as Row);
  }

  get<Row>(sql: string, bindings: Bindings = {}): Row | undefined {
    return this.all<Row>(sql, bindings)[0];
  }

  /** The first column of the first row, or 0. */
  number(sql: string, bindings: Bindings = {}): number {
    return Object.values(this.get<Record<string, number>>(sql, bindings) ?? {})[0] ?? 0;
  }

  /** Returns the id of the row that was inserted, if one was. */
  run(sql: string, bindings: Bindings = {}): number {
    return Number(this.#explained(() => this.#prepared(sql).run(bindings)).lastInsertRowid);
  }

  /** All of `work` reaches the disk or none of it, and no other process writes meanwhile. */
  transaction<T>(work: () => T): T {
    return this.#explained(() => this.#sqlite.transaction(work).immediate());
  }

  close(): void {
    this.#sqlite.close();
  }

  #prepared(sql: string): Sqlite.Statement {
    const statement = this.#statements.get(sql) ?? this.#sqlite.prepare(sql);
    this.#statements.set(sql, statement);
    return statement;
  }

  #migrate(migrations: readonly string[]): void {
    const pending = (): readonly string[] => {
      const version = this.number("PRAGMA user_version");
      refuseNewerFormat(`The ledger ${this.#path}`, version, migrations.length);
      return migrations.slice(version);
    };
    const isCurrent = pending().length === 0;
    this.#useWriteAheadLog();
    this.#sqlite.exec("PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON");
    if (isCurrent) return;
    this.transaction(() => {
      // Asked again, since another process may have migrated while this one waited.
      for (const migration of pending()) this.#sqlite.exec(migration);
      this.#sqlite.pragma(`user_version = ${migrations.length}`);
    });
  }

  /** SQLite does not wait its turn for this one statement, so two first runs at once must. */
  #useWriteAheadLog(): void {
    for (const deadline = Date.now() + BUSY_TIMEOUT_MS; ;) {
      try {
        this.#sqlite.pragma("journal_mode = WAL");
        return;
      } catch (error) {
        if (!hasErrorCode(error, "SQLITE_BUSY") || Date.now() > deadline) throw error;
      }
    }
  }

  #explained<T>(work: () => T): T {
    try {
      return work();
    } catch (cause) {
      if (!(cause instanceof Error && "code" in cause)) throw cause;
      const problem = `The ledger ${this.#path} cannot be used: ${messageOf(cause)}.`;
      if (hasErrorCode(cause, "SQLITE_NOTADB", "SQLITE_CORRUPT")) {
        const fix = "Restore it from a backup. Moving it away starts afresh, but forgets the error budget.";
        throw new InputError(`${problem} ${fix}`, { cause });
      }
      const fix = "Check the disk's free space and permissions. What was recorded before is safe.";
      throw new WorkError(`${problem} ${fix}`, { cause });
    }
  }
}

function decode(row: Record<string, unknown>): Record<string, unknown> {
  const decoded: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(row)) {
    if (value === null) continue;
    if (name.endsWith("Json")) decoded[name.slice(0, -"Json".length)] = JSON.parse(value as string);
    else decoded[name] = value;
  }
  return decoded;
}
