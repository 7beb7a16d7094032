// What the caller supplies. See `Hooks` in engine/replay/book/kernel.ts.

/** It throws, and so never returns. */
export declare function refuse(reason: i32): void;
export declare function createFeatures(): i32;
export declare function onEvent(): void;
export declare function onBook(): void;
export declare function values(at: i32): void;
export declare function onBookThenValues(at: i32): void;
export declare function createRelated(book: i32): i32;
export declare function onRelatedEvent(book: i32): void;
export declare function onRelatedBook(book: i32): void;
