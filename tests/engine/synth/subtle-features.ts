/** The body of `create` for a feature that computes each subtle signal from the records alone. */
export const SUBTLE_BODIES = {
  repeated_clips: `
    const count = new DecayedSum(12);
    const bidSizes: number[] = [];
    const askSizes: number[] = [];
    return {
      onEvent({ action, sign, size, time }) {
        if (action !== "add") return;
        const sizes = sign > 0 ? bidSizes : askSizes;
        if (size >= 2 && sizes.includes(size)) count.update(time, sign);
        if (sizes.push(size) > 3) sizes.shift();
      },
      value: (book) => count.at(book.time),
    };`,
  side_flips: `
    const count = new DecayedSum(9);
    const change = new OrderChange();
    let cancelledAt = -Infinity;
    let cancelledSign = 0;
    return {
      onEvent(event) {
        change.update(event);
        const { action, sign, time } = event;
        if (action === "cancel" && change.cancelled > 0) {
          cancelledAt = time;
          cancelledSign = sign;
        } else if (action === "add") {
          if (sign !== cancelledSign && time - cancelledAt <= 1) count.update(time, sign);
          cancelledAt = -Infinity;
        }
      },
      value: (book) => count.at(book.time),
    };`,
  first_responses: `
    const count = new DecayedSum(8);
    const change = new OrderChange();
    let tradedAt = -Infinity;
    return {
      onEvent(event) {
        change.update(event);
        const { action, sign, time } = event;
        if (action === "trade") tradedAt = time;
        const withdrawn = action === "cancel" && change.cancelled > 0;
        if (!(withdrawn || action === "add") || event.level > 4 || time - tradedAt > 1) return;
        count.update(time, withdrawn ? -sign : sign);
        tradedAt = -Infinity;
      },
      value: (book) => count.at(book.time),
    };`,
  clock_trades: `
    const count = new DecayedSum(14);
    return {
      onEvent({ action, sign, time }) {
        if (action === "trade") count.update(time, time % 1 < 0.25 ? sign : -sign / 3);
      },
      value: (book) => count.at(book.time),
    };`,
  air_pockets: `
    const thinnestShare = (at: (level: number) => number): number => {
      const sizes = [1, 2, 3, 4, 5, 6].map(at);
      return Math.min(...sizes) / sizes.reduce((sum, size) => sum + size, 0);
    };
    return {
      value: (book) => thinnestShare((at) => book.bidSize(at)) - thinnestShare((at) => book.askSize(at)),
    };`,
};
