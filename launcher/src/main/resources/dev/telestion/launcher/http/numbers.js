const LONGEST_VALUE = 21;
const LONGEST_LABEL = 13;

/** A number with the digits that it was sent with, or in exponent form where those do not fit. */
export const reading = (digits) => (digits.length <= LONGEST_VALUE ? digits : Number(digits).toExponential());

/**
 * An axis for values of any magnitude. The chart gets each value as a share from 0 to 1, since its own
 * arithmetic overflows on large numbers and rounds small differences away.
 */
export function axisFor(values) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) if (value !== null) [low, high] = [Math.min(low, value), Math.max(high, value)];
  if (low > high) [low, high] = [0, 0];
  // Halves, because the distance between two numbers may be too large for one.
  const half = high / 2 - low / 2;
  if (!(half > 0)) return { share: () => 0.5, ticks: [[0.5, label(low, 17)]] };
  const share = (value) => (value / 2 - low / 2) / half;
  const magnitude = 10 ** Math.floor(Math.log10(half / 2));
  const step = magnitude * [1, 2, 5, 10].find((factor) => factor * magnitude >= half / 2 || factor === 10);
  const first = Math.ceil(low / step);
  const largest = Math.max(-low, high);
  const digits = Math.floor(Math.log10(largest)) - Math.floor(Math.log10(step)) + 1;
  const round = [0, 1, 2, 3, 4].map((index) => (first + index) * step).filter((value) => value <= high);
  if (round.length < 2 || !(digits <= 15)) return { share, ticks: [[0, label(low, 17)], [1, label(high, 17)]] };
  return { share, ticks: round.map((value) => [share(value), label(value, Math.max(1, digits))]) };
}

function label(value, digits) {
  const rounded = Number(value.toPrecision(digits));
  const [plain, exponent] = [String(rounded), rounded.toExponential()];
  return plain.length > LONGEST_LABEL && exponent.length < plain.length ? exponent : plain;
}
