import { z } from "zod";
import type { Random } from "../../engine/random.js";
import type { Chosen, Facet, Family } from "./grammar/facet.js";
import { FLOW } from "./grammar/flow.js";
import { PRICE } from "./grammar/price.js";
import { SHAPE } from "./grammar/shape.js";

export const FAMILIES: readonly Family[] = [FLOW, SHAPE, PRICE];
const FAMILY_ODDS = FAMILIES.reduce((sum, { odds }) => sum + odds, 0);

const MEMO_VERSION = 1;
const memoSchema = z.object({
  version: z.literal(MEMO_VERSION),
  family: z.string(),
  choices: z.record(z.string(), z.string()),
});

/** One feature of the grammar: a family, and a choice for each of its facets. */
export class Recipe {
  readonly family: Family;
  /** For each of the family's facets, the index of the choice. */
  readonly genes: readonly number[];
  /** Equal for two recipes exactly when they are the same. */
  readonly key: string;
  /** The chance of drawing it. */
  readonly prior: number;

  constructor(family: Family, genes: readonly number[]) {
    this.family = family;
    this.genes = genes;
    const idle = family.idle(this.chosen);
    this.genes = genes.map((gene, at) => (idle.includes(family.facets[at]) ? 0 : gene));
    this.key = family.name + String.fromCharCode(...this.genes);
    this.prior = family.facets.reduce(
      (prior, facet, at) => (idle.includes(facet) ? prior : prior * facet.priors[genes[at]]),
      family.odds / FAMILY_ODDS,
    );
  }

  static draw(random: Random): Recipe {
    const family = random.weighted(FAMILIES, ({ odds }) => odds);
    const genes = family.facets.map((facet) => drawGene(facet, random));
    return new Recipe(family, genes);
  }

  /** Undefined for another proposer's memo, or for one that names a choice that this grammar lacks. */
  static fromMemo(memo: unknown): Recipe | undefined {
    const { data } = memoSchema.safeParse(memo);
    const family = FAMILIES.find(({ name }) => name === data?.family);
    if (!data || !family) return undefined;
    const genes = family.facets.map(({ name, names }) => names.indexOf(data.choices[name] ?? names[0]));
    return genes.includes(-1) ? undefined : new Recipe(family, genes);
  }

  toMemo(): z.infer<typeof memoSchema> {
    const choices = this.family.facets.map(({ name, names }, at) => [name, names[this.genes[at]]] as const);
    return { version: MEMO_VERSION, family: this.family.name, choices: Object.fromEntries(choices) };
  }

  readonly chosen: Chosen = (facet) => facet.choices[this.genes[this.family.facets.indexOf(facet)]];

  with(facet: Facet, gene: number): Recipe {
    const at = this.family.facets.indexOf(facet);
    return new Recipe(this.family, this.genes.with(at, gene));
  }

  /** Changes one choice. */
  mutated(random: Random): Recipe {
    const facet = random.pick(this.family.facets);
    return this.with(
      facet,
      random.chance(0.5) ? drawGene(facet, random) : random.below(facet.choices.length),
    );
  }

  /** Takes each choice from either recipe, where the two share that facet. */
  crossed(other: Recipe, random: Random): Recipe {
    const genes = this.family.facets.map((facet, at) => {
      const theirs = other.genes[other.family.facets.indexOf(facet)] ?? this.genes[at];
      return random.chance(0.5) ? theirs : this.genes[at];
    });
    return new Recipe(this.family, genes);
  }

  /** A guess at the correlation of the two features, from their choices alone. */
  likeness(other: Recipe): number {
    if (other.family !== this.family) return 0;
    const { facets } = this.family;
    let product = 1;
    for (let at = 0; at < facets.length && product !== 0; at++) {
      product *= facets[at].likeness[this.genes[at]][other.genes[at]];
    }
    return product;
  }
}

function drawGene({ priors }: Facet, random: Random): number {
  let left = random.next();
  let gene = 0;
  while (gene < priors.length - 1 && (left -= priors[gene]) >= 0) gene++;
  return gene;
}
