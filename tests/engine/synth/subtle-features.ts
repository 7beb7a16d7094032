/** The body of `create` for a feature that computes each subtle signal from the records alone. */
export const SUBTLE_BODIES = {};
