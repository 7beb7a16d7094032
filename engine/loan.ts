/** Something that a `with…` function lends, held beyond one block of code. */
export interface Loan<Value> {
  readonly value: Value;
  /** Lets the lender finish, and rejects if it fails to. */
  end(): Promise<void>;
  /** Makes the lender clean up as after a failure. It never rejects, and does nothing after `end`. */
  abandon(): Promise<void>;
}

export function borrow<Value>(
  lend: (use: (value: Value) => Promise<void>) => Promise<void>,
): Promise<Loan<Value>> {
  return new Promise((grant, refuse) => {
    const lent: Promise<void> = lend(
      (value) =>
        new Promise((finish, fail) => {
          const end = (): Promise<void> => (finish(), lent);
          const abandon = (): Promise<void> => (fail(new Error("Abandoned.")), lent.catch(() => undefined));
          grant({ value, end, abandon });
        }),
    );
    lent.catch(refuse);
  });
}
