/** The body of `create` for a feature that computes each later signal from the records alone. */
export const LATER_BODIES = {
  top_ups: `
    const count = new DecayedSum(11);
    return {
      onEvent({ action, price, previousPrice, size, previousSize, sign, time }) {
        if (action === "modify" && price === previousPrice && size > previousSize) count.update(time, sign);
      },
      value: (book) => count.at(book.time),
    };`,
  cancel_runs: `
    const count = new DecayedSum(6);
    const change = new OrderChange();
    let cancelledAt = -Infinity;
    let cancelledSign = 0;
    return {
      onEvent(event) {
        change.update(event);
        const { action, sign, time } = event;
        if (action !== "cancel" || change.cancelled === 0) return;
        if (sign === cancelledSign && time > cancelledAt && time - cancelledAt <= 0.5) count.update(time, -sign);
        cancelledAt = time;
        cancelledSign = sign;
      },
      value: (book) => count.at(book.time),
    };`,
  near_walls: `
    const wallOf = (sizes: number[]) => sizes.indexOf(Math.max(...sizes));
    const levels = [0, 1, 2, 3, 4, 5, 6, 7];
    return {
      value: (book) => wallOf(levels.map((i) => book.askSize(i))) - wallOf(levels.map((i) => book.bidSize(i))),
    };`,
  token_quotes: `
    return {
      value(book) {
        let bids = 0, asks = 0, bidLots = 0, askLots = 0;
        for (let level = 0; level <= 7; level++) {
          for (let i = 0; i < book.bidCount(level); i++, bids++) if (book.bidOrderSize(level, i) === 1) bidLots++;
          for (let i = 0; i < book.askCount(level); i++, asks++) if (book.askOrderSize(level, i) === 1) askLots++;
        }
        return askLots / asks - bidLots / bids;
      },
    };`,
  wide_spread_flow: `
    const count = new DecayedSum(8);
    const change = new OrderChange();
    let bid = NaN, ask = NaN, tick = Infinity;
    return {
      onEvent(event) {
        change.update(event);
        const { action, level, price, sign, time } = event;
        if (!(ask - bid > 1.5 * tick) || level > 4 || (price > bid && price < ask)) return;
        if (action === "add") count.update(time, sign);
        if (action === "cancel" && change.cancelled > 0) count.update(time, -sign);
      },
      onBook(book) {
        bid = book.bidPrice(0);
        ask = book.askPrice(0);
        tick = Math.min(tick, book.spread);
      },
      value: (book) => count.at(book.time),
    };`,
  uphill_trades: `
    const count = new DecayedSum(10);
    let askLessBid = NaN;
    return {
      onEvent({ action, sign, time }) {
        if (action === "trade" && sign * askLessBid > 0) count.update(time, sign);
      },
      onBook(book) {
        askLessBid = book.askSize(0) - book.bidSize(0);
      },
      value: (book) => count.at(book.time),
    };`,
};
