import { InputError } from "../../engine/errors.js";

/** A mistake in a call, which the caller can mend. No other error is shown to a model: they may name files. */
export class ToolError extends InputError {}
