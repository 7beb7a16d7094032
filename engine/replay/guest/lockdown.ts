/** Everything else, such as `Date`, `eval`, `Promise` and `WebAssembly`, is removed. */
const KEPT_GLOBALS = new Set(
  `undefined NaN Infinity isFinite isNaN parseFloat parseInt Math JSON
   Object Array Boolean Number BigInt String Symbol RegExp Map Set WeakMap WeakSet
   Error RangeError TypeError SyntaxError ReferenceError ArrayBuffer DataView
   Int8Array Int16Array Int32Array Uint8Array Uint8ClampedArray Uint16Array Uint32Array
   Float32Array Float64Array BigInt64Array BigUint64Array`.split(/\s+/),
);

// Taken before the globals go.
const { deleteProperty, ownKeys } = Reflect;
const realm = globalThis as unknown as Record<string | symbol, unknown>;

/** The only way left to turn text into code. Features never see it. */
export const compile = Function as unknown as (...parts: string[]) => (...values: unknown[]) => unknown;

/** Freezes all that can be reached through properties, accessors and prototypes. */
export function freezeDeeply<T>(root: T, seen: Set<unknown> = new Set()): T {
  const waiting: unknown[] = [root];
  while (waiting.length > 0) {
    const value = waiting.pop();
    if (Object(value) !== value || seen.has(value)) continue;
    seen.add(value);
    const object = value as object;
    if (!ArrayBuffer.isView(object) && !Object.isFrozen(object)) Object.freeze(object);
    waiting.push(Object.getPrototypeOf(object));
    for (const key of ownKeys(object)) {
      const property: Partial<Record<"value" | "get" | "set", unknown>> =
        Object.getOwnPropertyDescriptor(object, key) ?? {};
      waiting.push(property.value, property.get, property.set);
    }
  }
  return root;
}

/**
 * Leaves features no clock, no randomness, no way to make code, and nothing shared that they can
 * write to. `shared` is whatever else they will all be handed.
 */
export function lockDown(shared: readonly unknown[]): void {
  const functions = [function () {}, async function () {}, function* () {}, async function* () {}];
  for (const sample of functions) {
    Object.defineProperty(Object.getPrototypeOf(sample), "constructor", { value: undefined });
  }
  // Deleting it would turn `Math` into a hash table, and no call of its functions would be inlined.
  Object.defineProperty(Math, "random", { value: undefined });
  // `RegExp.$1` and its kin hold the last match of anyone's pattern.
  for (const key of ownKeys(RegExp))
    if (typeof key === "string" && key !== "name") deleteProperty(RegExp, key);

  const roots = [...shared, ...functions, ...unnamedIntrinsics()];
  for (const key of ownKeys(realm)) {
    if (typeof key === "string" && KEPT_GLOBALS.has(key)) continue;
    // The language itself can still hand out a promise or an error of a removed kind.
    if (key === "Promise" || String(key).endsWith("Error")) roots.push(realm[key]);
    if (!deleteProperty(realm, key)) realm[key] = undefined;
  }
  letErrorsBeNamed();
  typedArrayAncestors().forEach(freezeByHand);
  freezeDeeply([realm, roots]);
}

/** A frozen `name` on the prototype would make `this.name = …` throw in every subclass of `Error`. */
function letErrorsBeNamed(): void {
  Object.defineProperty(Error.prototype, "name", {
    get: () => "Error",
    set(this: object, value: unknown) {
      Object.defineProperty(this, "name", { value, writable: true, configurable: true });
    },
  });
}

function typedArrayAncestors(): object[] {
  const base = Object.getPrototypeOf(Int8Array) as { prototype: object };
  const kinds = [...KEPT_GLOBALS].filter((name) => /\d\w*Array$/.test(name));
  return [Object.prototype, base.prototype, ...kinds.map((name) => (realm[name] as typeof base).prototype)];
}

/**
 * As frozen as `Object.freeze` would leave it. But after that call on one of its ancestors, the V8 of
 * Node 20 sends every store to a typed array down a path that is fifteen times slower.
 */
function freezeByHand(object: object): void {
  for (const key of ownKeys(object)) {
    const isData = "value" in (Object.getOwnPropertyDescriptor(object, key) ?? {});
    Object.defineProperty(
      object,
      key,
      isData ? { writable: false, configurable: false } : { configurable: false },
    );
  }
  Object.preventExtensions(object);
}

/** Samples of objects whose prototypes no global leads to. */
function unnamedIntrinsics(): unknown[] {
  const iterators = [[], "", new Map(), new Set()].map((source) => source[Symbol.iterator]());
  // Iterator helpers came with Node 22.
  const helped = [].values() as { map?(each: unknown): unknown };
  const wrapper = realm.Iterator as { from(source: unknown): unknown } | undefined;
  return [...iterators, "".matchAll(/./g), helped.map?.(Number), wrapper?.from({ next: Number })];
}
