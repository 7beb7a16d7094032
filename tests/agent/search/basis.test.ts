import { Matrix, solve } from "ml-matrix";
import { expect, it } from "vitest";
import { Basis } from "../../../agent/search/basis.js";
import { Recipe } from "../../../agent/search/recipe.js";
import { Random } from "../../../engine/random.js";

it("implies the score that a direct solve of the regression gives", () => {
  const random = new Random(1);
  const target = Recipe.fromMemo({ version: 1, family: "flow", choices: { action: "cancel" } })!;
  const recipes = Array.from({ length: 20 }, () => target.mutated(random).mutated(random));
  const scores = recipes.map(() => 3 * random.normal());
  const basis = new Basis();
  recipes.forEach((recipe, i) => basis.add(recipe, scores[i], 0.2));

  const covariance = new Matrix(recipes.map((a) => recipes.map((b) => a.likeness(b)))).add(
    Matrix.eye(20).mul(0.2),
  );
  const likeness = Matrix.columnVector(recipes.map((recipe) => recipe.likeness(target)));
  const weights = solve(covariance, likeness);
  expect(basis.project(target).implied).toBeCloseTo(weights.dot(Matrix.columnVector(scores)), 9);
  expect(basis.project(target).spanned).toBeCloseTo(weights.dot(likeness), 9);
});
