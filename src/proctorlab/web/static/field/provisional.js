// A gauge shot against limits that the server worked out. It says "pass" only where the server will.
const MOST_BELIEVED = 103;
const under = (value, limit) => limit !== null && value < limit;
const over = (value, limit) => limit !== null && value > limit;

/** `dry` is in Mg/m³ and `water` in per cent. */
export function judge(limits, dry, water) {
  const compaction = limits.mdd ? (100 * dry) / limits.mdd : null;
  const air = limits.gs ? 100 * (1 - dry * (1 / limits.gs + water / 100)) : null;
  const said = (verdict, step) => ({ verdict, step, compaction });
  const loose = under(dry, limits.least_dry) || over(air, limits.most_air);
  if (air !== null && air < 0)
    return said("waiting", "Impossible: beyond the zero air voids line. Check the readings, and shoot again.");
  if (over(water, limits.most_water)) return said("fail", "Too wet. Dry it, roll and retest.");
  if (under(water, limits.least_water)) return said("fail", "Too dry. Add water, roll and retest.");
  if (loose) return said("fail", "Not dense enough. Roll again and retest.");
  if (over(dry, limits.most_dry)) return said("fail", "Over the most compaction allowed.");
  if (limits.waits) return said("waiting", limits.waits);
  const odd = compaction !== null && (compaction > MOST_BELIEVED || compaction < 70);
  if (odd || !(water >= limits.driest_believed && water < 100))
    return said("waiting", "These figures are unusual. Check the readings and the curve.");
  return said("pass", "");
}
