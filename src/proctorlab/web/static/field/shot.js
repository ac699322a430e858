// What the phone can say of a test as it is typed.
import { countFault } from "./day.js";
import { job } from "./job.js";
import { numberIn } from "./parts.js";
import { judge } from "./provisional.js";

const waiting = (step, figures = "") => ({ verdict: "waiting", step, figures });

/** Anything that the limits do not take in may still hold a pass back. */
function heldBy({ values, retest }, day) {
  const sameTerms = retest?.is_plain && ["curve", "zone"].every((name) => retest.values[name] === values[name]);
  if (retest && !sameTerms) return "It must also meet the terms of the test that it repeats.";
  return countFault(day) || (values.remarks ? "The figures pass. The remark is weighed when there is signal." : "");
}

/** Null until there are readings. */
export function resultOf(draft, day) {
  const { values } = draft, { pack } = job;
  if (values.method !== "nuclear") return waiting("It is worked out when there is signal.");
  const water = numberIn(values.water);
  const typed = numberIn(values.bulk_density || values.dry_density) * pack.unit.factor;
  if (Number.isNaN(water + typed)) return null;
  const dry = values.bulk_density ? typed / (1 + water / 100) : typed;
  const zone = pack.zones.findIndex(({ name }) => name === values.zone);
  const limits = pack.curves.find(({ name }) => name === values.curve)?.limits[zone];
  const dryWords = `Dry ${(dry / pack.unit.factor).toFixed(pack.decimals)} ${pack.unit.symbol}`;
  if (!(dry >= pack.densities[0] && dry * (1 + water / 100) <= pack.densities[1])) return waiting("No soil has that density.");
  if (!limits) return waiting(zone < 0 || !values.curve ? "Choose the zone and the curve." : "This curve is judged when there is signal.", dryWords);
  if (values.oversize) return waiting("The stones are allowed for when there is signal.", dryWords);
  const { verdict, step, compaction } = judge(limits, dry, water);
  const offset = limits.omc && water - limits.omc;
  const figures = limits.omc ? `${dryWords} · ${offset <= -0.05 ? "−" : "+"}${Math.abs(offset).toFixed(1)} from optimum` : dryWords;
  const shown = compaction && `${(Math.round(compaction / limits.rounding) * limits.rounding).toFixed(limits.rounding % 1 ? 1 : 0)} %`;
  const held = verdict === "pass" && heldBy(draft, day);
  return { verdict: held ? "waiting" : verdict, step: held || step, figures, compaction: shown };
}
