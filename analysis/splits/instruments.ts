import { nameOf } from "../../engine/storage/list-files.js";
import { counted } from "../../engine/text/numbers.js";
import { isSyntheticSymbol, productOf } from "../pools/products.js";

/** A file, and every name that its book has. */
export interface NamedFile {
  readonly location: string;
  readonly symbols: readonly string[];
}

const MAX_NAMED = 8;

const isSynthetic = ({ symbols }: NamedFile): boolean => symbols.some(isSyntheticSymbol);

/** Files that share a product, directly or through others, are one instrument. */
function byInstrument(files: readonly NamedFile[]): NamedFile[][] {
  let groups: { products: Set<string>; files: NamedFile[] }[] = [];
  for (const file of files.filter(({ symbols }) => symbols.length > 0)) {
    const products = file.symbols.map(productOf);
    const same = groups.filter((group) => products.some((product) => group.products.has(product)));
    const joined = {
      products: new Set([...products, ...same.flatMap((group) => [...group.products])]),
      files: [...same.flatMap((group) => group.files), file],
    };
    groups = [...groups.filter((group) => !same.includes(group)), joined];
  }
  return groups.map((group) => group.files);
}

function listOf(groups: readonly NamedFile[][]): string {
  const named = groups.slice(0, MAX_NAMED).map(([{ symbols, location }, ...others]) => {
    const more = others.length > 0 ? ` and ${counted(others.length, "more file")}` : "";
    return `${symbols[0] === "0" ? "a book with no symbol" : symbols[0]} (${nameOf(location)}${more})`;
  });
  return named.join(", ") + (groups.length > MAX_NAMED ? ` and ${groups.length - MAX_NAMED} more` : "");
}

/** A warning, unless the files hold one instrument or contracts of one product. */
export function instrumentWarnings(files: readonly NamedFile[]): string[] {
  const groups = byInstrument(files);
  if (groups.length < 2) return [];
  return [
    `\`data_paths\` holds ${groups.length} different instruments, which are treated as one: ${listOf(groups)}. ` +
      "What is learnt on one may be tested on another. Keep one of them in `data_paths`, or pool them with `instruments: all`.",
  ];
}

/** Why research cannot use these files, if some are synthetic and some real. */
export function syntheticMixture(files: readonly NamedFile[]): string | undefined {
  const [synthetic, real] = [true, false].map((kind) =>
    byInstrument(files.filter((file) => isSynthetic(file) === kind)),
  );
  if (synthetic.length === 0 || real.length === 0) return undefined;
  return (
    `\`data_paths\` mixes synthetic data, ${listOf(synthetic)}, with real data, ${listOf(real)}. ` +
    "Evidence from one says nothing of the other. Take one kind out of `data_paths`, or out of its folder."
  );
}
