import { nameOf } from "../storage/list-files.js";
import { depthSnapshotNames } from "./formats/crypto/binance-csv.js";
import { orderbookNames } from "./formats/lobster/companion.js";

/** What vendors and file managers leave beside market data. */
const SIDE_FILES = [
  /^(metadata|manifest|condition|symbology)\.(json|csv)$/i,
  /_orderbook_\d+\./i,
  /(^|_)(readme|licen[cs]e)[^/]*$/i,
  /\.(md|pdf|ya?ml|ipynb|py|ts|js|log|md5|md5sum|sha\d*|checksum|partial)$/i,
  /^(thumbs\.db|desktop\.ini|~\$.*)$/i,
  // Tardis's other datasets. Liquidations have the columns of trades, and are among them already.
  /_(liquidations|derivative_ticker|options_chain)_\d{4}-\d\d-\d\d_/,
];

/** The names that the file which is read along with this one may have, in order of preference. */
function companionNames(name: string): string[] {
  return [...orderbookNames(name), ...depthSnapshotNames(name)];
}

/** Where that file may be. */
export function companionsBeside(location: string): string[] {
  const name = nameOf(location);
  return companionNames(name).map((candidate) => location.slice(0, -name.length) + candidate);
}

/** Tells which of these paths hold no market data, or are read along with another of them. */
export function sideFileTest(locations: readonly string[]): (location: string) => boolean {
  const companions = new Set(locations.flatMap((location) => companionNames(nameOf(location))));
  return (location) => {
    const name = nameOf(location);
    return companions.has(name) || SIDE_FILES.some((side) => side.test(name));
  };
}
