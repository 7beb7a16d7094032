import { InputError } from "../../errors.js";
import { isUrl } from "../../storage/list-files.js";
import { databentoSource } from "./databento.js";
import { exchangeSource } from "./exchange.js";
import type { LiveSource } from "./live-source.js";
import { pipedSource } from "./piped.js";
import { storedSource } from "./stored.js";
import { parseAddress, tcpSource } from "./tcp.js";

const FORMS = "-, a path, tcp://HOST:PORT, databento:DATASET/SYMBOL or exchange:EXCHANGE/SYMBOL";
const DATABENTO_SETTINGS = ["schema", "stype_in", "gateway"];
/** These would end a field or a line of the gateway's protocol. */
const SEPARATORS = /[|=\p{Cc}]/u;

function parseDatabento(dataset: string, rest: string): LiveSource {
  const [symbol, query] = rest.split("?");
  const settings = new URLSearchParams(query);
  const odd = [...settings].some(
    ([name, value]) => !DATABENTO_SETTINGS.includes(name) || SEPARATORS.test(value),
  );
  if (odd || SEPARATORS.test(symbol))
    throw new InputError(
      `A Databento source takes one symbol, and after a ? only ${DATABENTO_SETTINGS.join(", ")}.`,
    );
  const key = process.env.DATABENTO_API_KEY?.trim() ?? "";
  if (key === "") throw new InputError("Databento's gateway needs a key. Set DATABENTO_API_KEY.");
  const gateway = settings.get("gateway");
  return databentoSource({
    ...{ dataset, symbol, key },
    schema: settings.get("schema") ?? "mbo",
    stypeIn: settings.get("stype_in") ?? (/\.[cnv]\.\d+$/.test(symbol) ? "continuous" : "raw_symbol"),
    gateway: gateway === null ? undefined : parseAddress(gateway),
  });
}

/** The source that `--from` names. `speed` is for files. `books` is how many are read from it. */
export function parseSource(text: string, speed?: number, books: number = 1): LiveSource {
  const [, scheme = "", rest = ""] = /^(tcp|databento|exchange):(?:\/\/)?(.*)$/s.exec(text) ?? [];
  if (scheme === "" && text !== "-" && !isUrl(text)) return storedSource(text, speed ?? 1);
  if (speed !== undefined) throw new InputError("Only a file has a speed. Leave out --speed.");
  if (text === "-") return pipedSource(process.stdin, "standard input", books);
  if (scheme === "tcp") return tcpSource(parseAddress(rest));
  const [, venue = "", symbol = ""] = /^([\w.-]+)\/(.+)$/s.exec(rest) ?? [];
  if (venue === "") throw new InputError(`The source must be ${FORMS}.`);
  return scheme === "exchange" ? exchangeSource(venue, symbol) : parseDatabento(venue, symbol);
}
