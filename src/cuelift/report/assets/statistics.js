// Estimates with their 95% intervals. Each is { value, low, high, count }, or null if it rests on nothing.
const Z_95 = 1.96;
const FEW = 20; // a share of fewer shots than this can be out by 20 points

// Wilson's score interval (1927), which stays between 0 and 1 for few shots.
function shareOf(part, count) {
  if (!count) return null;
  const [value, pull] = [part / count, Z_95 ** 2 / count];
  const [centre, reach] = [value + pull / 2, Z_95 * Math.sqrt((value * (1 - value) + pull / 4) / count)];
  return { value, low: (centre - reach) / (1 + pull), high: (centre + reach) / (1 + pull), count, part };
}

const sumOf = (values) => values.reduce((sum, value) => sum + value, 0);

// Of values between 0 and 1.
function meanOf(values) {
  const count = values.length;
  if (!count) return null;
  const value = sumOf(values) / count;
  const reach = count > 1 ? Z_95 * Math.sqrt(sumOf(values.map((one) => (one - value) ** 2)) / (count - 1) / count) : 1;
  return { value, low: Math.max(value - reach, 0), high: Math.min(value + reach, 1), count };
}

// The share of these attempts that was potted, less the share that the whole field would be expected to pot.
function gainOverField(attempts) {
  const chances = attempts.map(chanceOf);
  if (!chances.length || chances[0] === null) return null;
  const count = chances.length;
  const value = (attempts.filter(isMade).length - sumOf(chances)) / count;
  const reach = (Z_95 * Math.sqrt(sumOf(chances.map((chance) => chance * (1 - chance))))) / count;
  return { value, low: value - reach, high: value + reach, count };
}
