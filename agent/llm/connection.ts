import { InputError } from "../../engine/errors.js";
import type { ModelSettings } from "../../engine/experiment/model-schema.js";
import { type HttpProxy, proxyFor } from "./proxy.js";
import type { Dialect } from "./wire/api.js";

const OPENAI_URL = "https://api.openai.com/v1";
/** Anything shorter is a placeholder such as `ollama`, and blanking it would damage ordinary text. */
const SHORTEST_SECRET = 8;

export type Environment = Readonly<Record<string, string | undefined>>;

/** Where requests go and how they are signed. */
export interface Connection {
  /** Without a query or credentials, so it is safe to show. */
  readonly baseUrl: string;
  /** Empty, or with its question mark. */
  readonly query: string;
  /** The API whose path the URL was given with. */
  readonly api?: Dialect["api"];
  readonly proxy?: HttpProxy;
  readonly keyVariable: string;
  readonly hasKey: boolean;
  headers(): Record<string, string>;
  /** Blanks the key and long header values, which endpoints echo in their errors. */
  redact(text: string): string;
}

function parseUrl(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol) && url.username === "" && url.password === "") return url;
  throw new InputError(
    "OPENAI_BASE_URL is not an http:// or https:// URL without credentials. Correct it, or set `research.base_url`.",
  );
}

/** One `Name: value` a line. No error quotes them, since they may be secrets. */
function headersIn(variable: string, environment: Environment): Record<string, string> {
  const lines = (environment[variable] ?? "").split("\n").filter((line) => line.trim() !== "");
  return Object.fromEntries(
    lines.map((line, index) => {
      const match = /^([\w-]+)\s*:\s*([\x20-\x7e]*)$/.exec(line.trim());
      if (!match)
        throw new InputError(`Line ${index + 1} of ${variable} is no header. Write it as \`Name: value\`.`);
      return [match[1].toLowerCase(), match[2]];
    }),
  );
}

/** The variables that OpenAI's own clients read are meant for OpenAI, so no other address gets them. */
function extraHeaders(
  url: URL,
  { headers_env }: ModelSettings,
  environment: Environment,
): Record<string, string> {
  if (headers_env && !environment[headers_env]?.trim())
    throw new InputError(`${headers_env} is not set. Set it, or remove \`research.headers_env\`.`);
  const chosen = headers_env ? headersIn(headers_env, environment) : {};
  if (url.protocol !== "https:" || !/(^|\.)api\.openai\.com$/.test(url.hostname)) return chosen;
  const [organization, project] = [environment.OPENAI_ORG_ID?.trim(), environment.OPENAI_PROJECT_ID?.trim()];
  return {
    ...(organization && { "openai-organization": organization }),
    ...(project && { "openai-project": project }),
    ...headersIn("OPENAI_CUSTOM_HEADERS", environment),
    ...chosen,
  };
}

export function connectionFor(settings: ModelSettings, environment: Environment): Connection {
  const url = parseUrl(settings.base_url ?? (environment.OPENAI_BASE_URL?.trim() || OPENAI_URL));
  const keyVariable = settings.api_key_env ?? "OPENAI_API_KEY";
  const key = environment[keyVariable]?.trim() ?? "";

  // Local servers need no key, so another endpoint is left to say whether it wants one.
  if (key === "" && (settings.api_key_env !== undefined || url.origin === new URL(OPENAI_URL).origin)) {
    throw new InputError(
      `The model ${settings.model} needs a key, and ${keyVariable} is not set. Set it, point ` +
        "`research.base_url` at a local server, or use `proposer: search`, which needs no key.",
    );
  }
  if (/[^\x21-\x7e]/.test(key)) {
    throw new InputError(`${keyVariable} holds a space or a character that no key has. Copy the key again.`);
  }

  const classicAzure = url.searchParams.has("api-version") || url.pathname.includes("/openai/deployments/");
  const signature: Record<string, string> = classicAzure
    ? { "api-key": key }
    : { authorization: `Bearer ${key}` };
  const extra = extraHeaders(url, settings, environment);
  const secrets = [
    ...(key.length < SHORTEST_SECRET ? [] : [key]),
    ...Object.values(extra).flatMap((value) => value.match(/[\w.~+/=-]{20,}/g) ?? []),
  ];
  return {
    baseUrl: url.origin + url.pathname.replace(/(\/chat\/completions|\/responses)?\/*$/, ""),
    query: url.search,
    api: /\/responses\/*$/.test(url.pathname) ? "responses" : undefined,
    proxy: proxyFor(url, environment),
    keyVariable,
    hasKey: key !== "",
    headers: () => ({ ...(key && signature), ...extra }),
    redact: (text) =>
      secrets
        .reduce((rest, secret) => rest.replaceAll(secret, "[key]"), text)
        // OpenAI echoes a wrong key's two ends around a run of asterisks.
        .replace(/\bsk-[\w-]{0,20}\*{4,}[\w-]*/g, "[key]"),
  };
}
