import type { ComponentChildren, VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { useKeys } from "../state/keys.js";
import { type Cell, toCsv } from "../text/csv.js";
import { DASH, whole, words } from "../text/format.js";
import { saveAs } from "./download.js";
import { Empty, Panel, Select } from "./frame.js";

const PAGE_ROWS = 200;

export interface Column<Row> {
  readonly title: string;
  /** What is sorted, filtered and exported. */
  readonly value: (row: Row) => Cell;
  readonly show?: (row: Row) => ComponentChildren;
  /** A figure is aligned to the right. Prose takes the room that is left. */
  readonly kind?: "figure" | "prose" | "name";
  readonly hint?: string;
}

interface TableProps<Row> {
  readonly title: string;
  readonly rows: readonly Row[];
  readonly columns: readonly Column<Row>[];
  readonly empty: string;
  readonly statusOf?: (row: Row) => string;
  readonly hrefOf?: (row: Row) => string | undefined;
  /** Only one table on a page takes the keyboard. */
  readonly passive?: boolean;
  readonly tools?: ComponentChildren;
}

export function DataTable<Row>({
  title,
  rows,
  columns,
  empty,
  statusOf,
  hrefOf,
  passive,
  tools,
}: TableProps<Row>): VNode {
  const [text, setText] = useState("");
  const [status, setStatus] = useState("");
  const [order, setOrder] = useState<{ title: string; sign: number }>();
  const [limit, setLimit] = useState(PAGE_ROWS);
  const [cursor, setCursor] = useState(-1);
  const filter = useRef<HTMLInputElement>(null);
  const body = useRef<HTMLTableSectionElement>(null);

  const terms = words(text).toLowerCase().split(/\s+/).filter(Boolean);
  const matches = (row: Row): boolean => {
    const all = words(
      columns.map(({ value, kind }) => (kind === "figure" ? "" : value(row))).join(" "),
    ).toLowerCase();
    return terms.every((term) => all.includes(term));
  };
  const kept = rows.filter((row) => (!status || statusOf?.(row) === status) && (!text || matches(row)));
  const sorted = columns.find((column) => column.title === order?.title);
  if (order && sorted) kept.sort((a, b) => compare(sorted.value(a), sorted.value(b), order.sign));
  const shown = kept.slice(0, limit);

  const open = (row: Row | undefined): void => {
    const href = row && hrefOf?.(row);
    if (href) location.hash = href;
  };
  const move = (step: number): void => {
    (document.activeElement as HTMLElement | null)?.blur();
    setCursor((at) => Math.max(0, Math.min(shown.length - 1, at + step)));
  };
  useKeys(
    passive
      ? {}
      : {
          j: () => move(1),
          k: () => move(-1),
          Enter: () => open(shown.at(Math.max(0, cursor))),
          "/": () => filter.current?.focus(),
        },
  );
  useEffect(() => void body.current?.rows[cursor]?.scrollIntoView({ block: "nearest" }), [cursor]);

  const save = (): void => {
    const cells = [
      columns.map((column) => column.title),
      ...kept.map((row) => columns.map(({ value }) => value(row))),
    ];
    saveAs(`${title.toLowerCase().replaceAll(" ", "-")}.csv`, "text/csv", toCsv(cells));
  };
  const statuses = statusOf ? [...new Set([...rows.map(statusOf), status])].filter(Boolean).sort() : [];
  const controls = rows.length > 0 && (
    <>
      {tools}
      {statusOf && (
        <Select
          label="Status"
          value={status}
          options={[["", "Any status"], ...statuses.map((each) => [each, words(each)] as const)]}
          onChange={setStatus}
        />
      )}
      <input
        ref={filter}
        type="search"
        aria-label="Filter"
        placeholder={passive ? "Filter" : "Filter  /"}
        value={text}
        onInput={(event) => setText(event.currentTarget.value)}
        onKeyDown={(event) => {
          if (event.key !== "Enter" && event.key !== "Escape") return;
          event.stopPropagation();
          event.currentTarget.blur();
          setCursor(0);
        }}
      />
      <button type="button" onClick={save}>
        CSV
      </button>
    </>
  );

  return (
    <Panel
      title={title}
      note={kept.length < rows.length ? `${whole(kept.length)} of ${whole(rows.length)}` : whole(rows.length)}
      tools={controls}
    >
      {kept.length === 0 ? (
        <Empty text={rows.length === 0 ? empty : "Nothing matches the filter."} />
      ) : (
        <div class="scroll">
          <table class="rows">
            <thead>
              <tr>
                {columns.map(({ title, kind, hint }) => {
                  const sign = order?.title === title ? order.sign : 0;
                  return (
                    <th
                      key={title}
                      class={kind}
                      aria-sort={sign === 0 ? undefined : sign > 0 ? "ascending" : "descending"}
                    >
                      <button
                        type="button"
                        title={hint}
                        onClick={() => setOrder({ title, sign: -sign || (kind === "figure" ? -1 : 1) })}
                      >
                        {title}
                      </button>
                    </th>
                  );
                })}
              </tr>
            </thead>
            <tbody ref={body}>
              {shown.map((row, i) => (
                <tr
                  class={hrefOf?.(row) && "linked"}
                  aria-current={i === cursor}
                  onClick={(event) => (event.target as Element).closest("a, button") ?? open(row)}
                >
                  {columns.map(({ value, show, kind }) => (
                    <td class={kind} title={kind && kind !== "figure" ? String(value(row) ?? "") : undefined}>
                      {show ? show(row) : (value(row) ?? DASH)}
                    </td>
                  ))}
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      )}
      {kept.length > limit && (
        <button type="button" class="more" onClick={() => setLimit(5 * limit)}>
          Show more of the {whole(kept.length - limit)} left
        </button>
      )}
    </Panel>
  );
}

/** Missing values go last in either direction. */
function compare(a: Cell, b: Cell, sign: number): number {
  const [left, right] = [a ?? undefined, b ?? undefined];
  if (left === undefined || right === undefined)
    return Number(left === undefined) - Number(right === undefined);
  return (
    sign *
    (typeof left === "number" && typeof right === "number"
      ? left - right
      : String(left).localeCompare(String(right)))
  );
}
