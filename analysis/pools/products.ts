/** How venues spell a contract. The group is its product. */
const CONTRACTS = [
  /^(\w+?)[FGHJKMNQUVXZ](?:\d{1,2}|20\d\d)$/, // ESH4, CLZ24
  /^(\w+)\.[cnv]\.\d+$/, // ES.c.0
  /^(\w+) +FM[FGHJKMNQUVXZ]\d{4}!?$/, // BRN FMZ0024!
  /^(\w+) SI \d{8} \w+$/, // FDAX SI 20240315 CS
  /^(.+)[-_](?:\d{6}|\d{8}|\d\d?[A-Z]{3}\d\d)$/, // BTCUSDT_240927, BTC-27DEC24
];

export const isSyntheticSymbol = (symbol: string): boolean => /^SYNTH[\dA-F]{6}/.test(symbol);

/** What a futures contract is a contract of. Any other symbol is its own product. */
export function productOf(symbol: string): string {
  if (isSyntheticSymbol(symbol)) return symbol;
  const name = symbol.toUpperCase().replace(/\.[CNV]\./, (roll) => roll.toLowerCase());
  return CONTRACTS.map((contract) => contract.exec(name)?.[1]).find(Boolean) ?? name;
}
