/** The P&L of positions held over overlapping returns, and the variance of that if the price were a martingale. */
export interface MartingaleSums {
  readonly gain: number;
  readonly variance: number;
}

export function mergeMartingaleSums(a: MartingaleSums, b: MartingaleSums): MartingaleSums {
  return { gain: a.gain + b.gain, variance: a.variance + b.variance };
}

/**
 * Each row positions an amount on its return and holds it for the horizon. The open positions add up to one
 * net position, so the variance is the integral of position² × the price's variance per second, which the
 * open rows' squared returns measure. It is a HAC estimate whose kernel is the overlap itself.
 */
export class MartingaleTest {
  readonly #horizonS: number;
  /** Closing time, position and squared return of each open row, from `#oldest` on. */
  #open: number[] = [];
  #oldest = 0;
  #time = 0;
  #position = 0;
  #squares = 0;
  #gain = 0;
  #variance = 0;

  constructor(horizonS: number) {
    this.#horizonS = horizonS;
  }

  add(seconds: Float64Array, positions: Float64Array, returns: Float64Array): void {
    for (let row = 0; row < seconds.length; row++) {
      this.#advance(seconds[row]);
      this.#open.push(seconds[row] + this.#horizonS, positions[row], returns[row] ** 2);
      this.#position += positions[row];
      this.#squares += returns[row] ** 2;
      this.#gain += positions[row] * returns[row];
    }
    this.#open = this.#open.slice(this.#oldest);
    this.#oldest = 0;
  }

  finish(): MartingaleSums {
    this.#advance(Infinity);
    return { gain: this.#gain, variance: this.#variance };
  }

  #advance(to: number): void {
    const open = this.#open;
    while (this.#oldest < open.length) {
      const closes = open[this.#oldest];
      const until = Math.min(closes, to);
      const meanSquare = Math.max(0, this.#squares) / ((open.length - this.#oldest) / 3);
      this.#variance += (this.#position ** 2 * meanSquare * (until - this.#time)) / this.#horizonS;
      this.#time = until;
      if (closes > to) return;
      this.#position -= open[this.#oldest + 1];
      this.#squares -= open[this.#oldest + 2];
      this.#oldest += 3;
    }
    this.#position = this.#squares = 0;
    this.#time = to;
  }
}
