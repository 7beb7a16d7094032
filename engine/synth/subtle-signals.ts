import type { SignalDefinition } from "./signal-definition.js";

export const SUBTLE_SIGNALS = {} as const satisfies Record<string, SignalDefinition>;
