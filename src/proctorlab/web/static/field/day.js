// The start of the day: who, which gauge, its counts and the weather.
import { enqueue, isInPack, job, keep, kept, today } from "./job.js";
import { byId, fill, numberIn, refuse } from "./parts.js";
import { hurry } from "./sender.js";

const form = byId("start");
const KINDS = ["density", "moisture"];
const typed = () => Object.fromEntries(new FormData(form));

const keyOf = (gauge) => gauge.toLowerCase().replaceAll(/[^\p{L}\p{N}]/gu, "");
/** The job's own spelling of a gauge's name. */
const gaugeCalled = (name) => job.pack.gauges.find((gauge) => keyOf(gauge.name) === keyOf(name));
const dayIn = ({ values }) => ({ date: values.date, gauge: values["gauge-0"], density: values["density-0"], moisture: values["moisture-0"] });
const unknownCounts = () => job.entries.filter((entry) => entry.kind === "day" && !isInPack(entry)).map(dayIn).filter((day) => day.density || day.moisture);

/** Why the day's counts hold back a pass; nothing, if they do not. With none of its own, any gauge's may. */
export function countFault({ gauge, date }) {
  const ours = unknownCounts().filter((day) => day.date === date), own = ours.findLast((day) => keyOf(day.gauge) === keyOf(gauge));
  if (own) return faultOf(own);
  const [known, any] = [keyOf(gauge), "*"].map((key) => job.pack.counted.find(([one, when]) => one === key && when === date));
  if ((known ?? any)?.[2] === false) return "The standard count is out of limits. Count again.";
  return known ? "" : ours.map(faultOf).find(Boolean) ?? "";
}

function faultOf({ gauge, date, ...day }) {
  const counted = KINDS.filter((kind) => day[kind]);
  if (!counted.length) return "";
  const known = gaugeCalled(gauge);
  const isBehind = unknownCounts().some((own) => own.date < date && keyOf(own.gauge) === keyOf(gauge));
  if (isBehind || (known && !known.allowed[date])) return "The standard count cannot be checked until there is signal.";
  const isOut = (kind, [least, most] = [0, Infinity]) => !(numberIn(day[kind]) >= least && numberIn(day[kind]) <= most);
  const out = counted.find((kind) => isOut(kind, known?.allowed[date][kind]));
  return out ? `The ${out} standard count is out of limits. Count again.` : "";
}

export function showStart() {
  const last = kept("day") ?? { technician: job.pack.who, method: "nuclear", reads: "bulk_density" };
  const fresh = last.date === today() ? last : { ...last, density: "", moisture: "", weather: "" };
  const day = kept("starting")?.date === today() ? kept("starting") : fresh;
  for (const box of form.querySelectorAll("input:not([type=checkbox])")) box.value = day[box.name] ?? "";
  fill(form.elements.method, job.pack.methods.map(({ name, title }) => [name, title]), day.method);
  form.elements.reads.value = day.reads;
  form.elements.gps.checked = Boolean(day.gps);
  byId("gauges").replaceChildren(...job.pack.gauges.filter(({ name }) => name).map(({ name }) => new Option(name)));
  byId("count-fault").textContent = "";
}

export function enableStart(onStarted) {
  const dayTyped = () => {
    const { gauge, ...others } = typed();
    return { ...others, gauge: gaugeCalled(gauge)?.name ?? gauge.trim().replaceAll(/\s+/g, " "), date: today() };
  };
  form.elements.gauge.addEventListener("input", ({ target }) => {
    // Counts that were entered for one gauge must never go in as another's.
    const todays = job.entries.filter(({ kind }) => kind === "day").map(dayIn).filter(({ date }) => date === today());
    const own = todays.findLast(({ gauge }) => keyOf(gauge) === keyOf(target.value));
    const areAnothers = todays.some((day) => day.gauge && KINDS.every((kind) => day[kind] === form.elements[kind].value));
    if (areAnothers || KINDS.every((kind) => !form.elements[kind].value)) for (const kind of KINDS) form.elements[kind].value = own?.[kind] ?? "";
  });
  form.addEventListener("input", () => keep("starting", dayTyped()));
  form.addEventListener("change", () => (byId("count-fault").textContent = faultOf(dayTyped())));
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const day = dayTyped();
    const wrong = KINDS.find((kind) => day[kind] && !/^\s*[1-9]\d{1,5}(\.\d)?\s*$/.test(day[kind]));
    if (wrong) return refuse(form.elements[wrong], "Type the count as digits alone.");
    const { date, technician, weather, gauge, density, moisture } = day;
    const values = { date, technician, weather, "gauge-0": gauge, "density-0": density, "moisture-0": moisture };
    const last = job.entries.findLast((entry) => entry.kind === "day");
    if (JSON.stringify(last?.values) !== JSON.stringify(values)) await enqueue({ kind: "day", values });
    keep("day", day);
    keep("starting", null);
    onStarted();
    hurry();
  });
}
