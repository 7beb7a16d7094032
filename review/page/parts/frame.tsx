import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Loaded } from "../state/server.js";
import { words } from "../text/format.js";

interface Parent {
  readonly children?: ComponentChildren;
}

export function Panel({
  title,
  note,
  tools,
  children,
}: Parent & { title: string; note?: ComponentChildren; tools?: ComponentChildren }): VNode {
  return (
    <section class="panel" aria-label={title}>
      <header>
        <h2>{title}</h2>
        <span class="note">{note}</span>
        {tools}
      </header>
      {children}
    </section>
  );
}

/** A message, in which backticks mark commands. */
export function Notice({ text }: { text: string }): VNode {
  return <>{text.split("`").map((part, i) => (i % 2 === 1 ? <code>{part}</code> : part))}</>;
}

export function Empty({ text }: { text: string }): VNode {
  return (
    <p class="empty">
      <Notice text={text} />
    </p>
  );
}

export function Alert({ text }: { text: string }): VNode {
  return (
    <p class="alert" role="alert">
      <Notice text={text} />
    </p>
  );
}

/** Something to bear in mind about a result, where nothing has failed. */
export function Caveat({ text }: { text: string }): VNode {
  return (
    <p class="alert caveat" role="note">
      <Notice text={text} />
    </p>
  );
}

export function Warnings({ texts }: { texts: readonly string[] }): VNode {
  return (
    <>
      {texts.map((text) => (
        <Caveat key={text} text={text} />
      ))}
    </>
  );
}

export function Legend({
  entries,
}: {
  entries: readonly (readonly [tone: string, name: string, ...unknown[]])[];
}): VNode {
  return (
    <span class="note">
      {entries.map(([tone, name]) => (
        <>
          <i class={`swatch ${tone}`} />
          {name}
        </>
      ))}
    </span>
  );
}

export function Await<Value>({
  loaded,
  doing = "Loading",
  children,
}: {
  loaded: Loaded<Value>;
  doing?: string;
  children: (value: Value) => ComponentChildren;
}): VNode {
  if (loaded.error !== undefined) return <Alert text={loaded.error} />;
  if (loaded.value !== undefined) return <>{children(loaded.value)}</>;
  return (
    <p class="empty" aria-busy="true">
      {doing}…
    </p>
  );
}

export function Badge({ status }: { status: string }): VNode {
  return <span class={`badge ${status}`}>{words(status)}</span>;
}

export function Stat({ label, note, children }: Parent & { label: string; note?: string }): VNode {
  return (
    <div class="stat">
      <dt>{label}</dt>
      <dd>
        <b>{children}</b> <span class="note">{note}</span>
      </dd>
    </div>
  );
}

export function Select<Value extends string>({
  label,
  value,
  options,
  onChange,
}: {
  label: string;
  value: Value;
  options: readonly (readonly [Value, string])[];
  onChange: (value: Value) => void;
}): VNode {
  return (
    <select
      aria-label={label}
      title={label}
      value={value}
      onChange={(event) => onChange(event.currentTarget.value as Value)}
    >
      {options.map(([option, text]) => (
        <option key={option} value={option}>
          {text}
        </option>
      ))}
    </select>
  );
}

interface ToggleProps extends Parent {
  readonly on: boolean;
  /** Why it cannot be used now. */
  readonly unavailable?: string;
  readonly onClick: () => void;
}

export function Toggle({ on, unavailable, onClick, children }: ToggleProps): VNode {
  return (
    <button
      type="button"
      class="toggle"
      aria-pressed={on && !unavailable}
      disabled={!!unavailable}
      title={unavailable}
      onClick={onClick}
    >
      {children}
    </button>
  );
}

export function Dialog({ title, onClose, children }: Parent & { title: string; onClose: () => void }): VNode {
  const element = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => element.current?.showModal(), []);
  return (
    <dialog ref={element} aria-label={title} onClose={onClose}>
      <h2>{title}</h2>
      {children}
    </dialog>
  );
}
