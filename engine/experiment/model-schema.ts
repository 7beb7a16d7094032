import { z } from "zod";

/** Touchstone fills these in, or could not read the reply that they ask for. */
const RESERVED_OPTIONS = ["model", "messages", "stream_options", "n"];
const SECRET_NAME = /(^|[-_])(key|apikey|token|secret|password|authorization)$/i;
const KEEP_KEYS_OUT = "An experiment is copied into every run, so keep the key in an environment variable";

function holdsSecret(url: URL): boolean {
  const names = [...url.searchParams.keys()];
  return url.username !== "" || url.password !== "" || names.some((name) => SECRET_NAME.test(name));
}

const baseUrl = z
  .string()
  .refine((text) => /^https?:\/\//i.test(text) && URL.canParse(text), {
    error: "must start with http:// or https://, such as http://localhost:11434/v1",
    abort: true,
  })
  .refine((text) => !holdsSecret(new URL(text)), `The URL holds a credential. ${KEEP_KEYS_OUT}`);

const requestOptions = z.record(z.string(), z.json()).superRefine((options, context) => {
  for (const name of Object.keys(options)) {
    const refuse = (message: string): void => context.addIssue({ code: "custom", path: [name], message });
    if (name === "stream")
      refuse("Replies are streamed already. Remove it, or put `stream: false` beside `request`");
    else if (RESERVED_OPTIONS.includes(name)) refuse(`Touchstone decides \`${name}\` itself. Remove it`);
    else if (/^(api[-_]?key|authorization)$/i.test(name)) refuse(KEEP_KEYS_OUT);
  }
});

/** Dollars per million tokens. */
const prices = z.strictObject({
  input: z.number().nonnegative(),
  cached_input: z.number().nonnegative().optional(),
  cache_write: z.number().nonnegative().optional(),
  output: z.number().nonnegative(),
});

const modelName = z.string().trim().min(1);

const endpointKeys = {
  base_url: baseUrl.optional(),
  // The fixed ending keeps a borrowed experiment from sending some other secret to its endpoint.
  api_key_env: z
    .string()
    .regex(
      /^\w*API_KEY$/,
      "must be the name of an environment variable that ends in API_KEY, not the key itself",
    )
    .optional(),
  headers_env: z
    .string()
    .regex(/^\w*API_HEADERS$/, "must be the name of an environment variable that ends in API_HEADERS")
    .optional(),
  /** Left out, each of these three follows what the endpoint accepts. */
  api: z.enum(["chat", "responses"]).optional(),
  stream: z.boolean().optional(),
  tools: z.boolean().optional(),
  /** Whether an episode opens with the scan's finds. It does unless this is false. */
  open_with_scan: z.boolean().optional(),
  /** The most replies in one episode. */
  max_steps: z.int().min(1).max(200).optional(),
  /** Added to the body of every request as they stand. */
  request: requestOptions.optional(),
  prices: prices.optional(),
  max_output_tokens: z.int().positive().optional(),
  max_prompt_chars: z.int().min(16_000).optional(),
  request_timeout_s: z.number().positive().max(86_400).optional(),
  request_retries: z.int().min(0).max(100).optional(),
};

/** Spread into `research:`. An entry of `models` inherits the keys that it leaves out. */
export const modelKeys = {
  model: modelName.optional(),
  models: z
    .array(
      z.preprocess(
        (entry) => (typeof entry === "string" ? { model: entry } : entry),
        z.strictObject({ model: modelName, ...endpointKeys }),
      ),
    )
    .min(1)
    .optional(),
  ...endpointKeys,
};

export type ModelKeys = z.output<z.ZodObject<typeof modelKeys>>;
export type Prices = z.output<typeof prices>;

/** One model and the way to reach it. */
export type ModelSettings = Omit<ModelKeys, "model" | "models"> & { readonly model: string };

/** Every model that `research:` names, `model` first. Empty where it names none. */
export function modelsOf(keys: ModelKeys): ModelSettings[] {
  // Picked and not parsed: the schema's own refinements call this on keys that it has just refused.
  const shared: Partial<ModelSettings> = Object.fromEntries(
    Object.entries(keys).filter(([name]) => name in endpointKeys),
  );
  const entries: ModelSettings[] = [...(keys.model ? [{ model: keys.model }] : []), ...(keys.models ?? [])];
  return entries.map((entry) => ({ ...shared, ...entry, request: { ...shared.request, ...entry.request } }));
}
