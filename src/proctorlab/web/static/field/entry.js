// The one screen on which a test is typed. Every key is kept at once, as a draft.
import { enableExtras, freshFix, showExtras } from "./extras.js";
import { enqueue, isSent, job, keep, kept, nameOf, openFailures, today, verdictOf } from "./job.js";
import { badge, button, byId, fill, make, numberIn, refuse } from "./parts.js";
import { hurry } from "./sender.js";
import { resultOf } from "./shot.js";
import { newId } from "./store.js";

const form = byId("entry");
const CARRIED = ["zone", "curve", "location", "lift", "lot", "plant"];
const OF_A_PLACE = ["zone", "curve", "location", "station", "offset", "lift", "lot", "elevation", "depth", "easting", "northing"];
const DENSITIES = ["bulk_density", "dry_density"];
let draft, isSaving = false;

const dayOf = ({ day }) => day ?? kept("day");
const last = () => job.entries.find(({ id }) => id === kept("last"));
const hasReadings = (own) => job.pack.methods.some(({ boxes }) => boxes.some(({ name, carried }) => !carried && own?.values[name]));
/** A test whose readings were taken on an earlier day is finished before today is started. */
export const hasDraft = () => Boolean(kept("draft")?.day) && hasReadings(kept("draft"));
const isOfAnotherDay = () => dayOf(draft).date !== today();

function boxes() {
  const day = dayOf(draft), zone = job.pack.zones.find(({ name }) => name === draft.values.zone);
  return job.pack.methods
    .find(({ name }) => name === day.method)
    .boxes.filter(({ name, rolling }) => (rolling ? zone?.rolling : !DENSITIES.includes(name) || name === day.reads));
}

/** The job's next number, or the one after this phone's last if that is further on. */
function nextName() {
  const parted = (name) => /^(.*?)(\d{1,9})$/.exec(name ?? "");
  const theirs = parted(job.pack.next_name), ours = parted(kept("name"));
  if (!ours) return job.pack.next_name || "1";
  const number = Math.max(Number(ours[2]) + 1, theirs?.[1] === ours[1] ? Number(theirs[2]) : 0);
  return ours[1] + String(number).padStart(ours[2].length, "0");
}

function blank() {
  const { zones, curves } = job.pack;
  const zone = zones.length === 1 ? zones[0].name : "";
  const values = { zone, curve: curves.length === 1 ? curves[0].name : usualCurve(zone), ...kept("carried"), ...kept(`constants ${job.pack.unit.symbol}`) };
  return { id: newId(), values };
}

const usualCurve = (zone) => kept("curves")?.[zone] ?? job.pack.zones.find(({ name }) => name === zone)?.curve ?? "";

/** Just what is on the screen goes into the test, with what the day gives to each. */
function completed() {
  const { technician, gauge, method, probe_depth, date } = dayOf(draft);
  const shown = Object.entries(Object.fromEntries(new FormData(form))).map(([name, text]) => [name, text.trim()]);
  const ofTheGauge = method === "nuclear" ? { gauge, probe_depth } : {};
  const values = { ...Object.fromEntries(shown), ...ofTheGauge, technician, method, date, units: draft.units ?? job.pack.unit.symbol };
  return { ...draft, values };
}

function provisional() {
  const isSameUnit = (draft.units ?? job.pack.unit.symbol) === job.pack.unit.symbol;
  return isSameUnit ? resultOf(completed(), dayOf(draft)) : { verdict: "waiting", step: `It was begun in ${draft.units}.` };
}

export function change(more) {
  // It keeps the day and the units in which it was begun.
  draft = { units: job.pack.unit.symbol, ...draft, day: dayOf(draft), ...more };
  draft.values = { ...draft.values };
  keep("draft", draft);
  show();
}

function showResult() {
  const isTyping = boxes().some(({ name, carried }) => !carried && draft.values[name]);
  const entry = !isTyping && !draft.retest && last();
  const now = entry ? { ...entry, ...(isSent(entry) && entry.reply), verdict: verdictOf(entry) } : isTyping && provisional();
  const source = entry && isSent(entry) ? "" : now?.verdict === "waiting" ? "" : "provisional";
  const failure = entry && openFailures().find(({ original }) => [entry.id, entry.reply?.record].includes(original));
  byId("result").className = `result ${now?.verdict ?? ""}`;
  if (!now) return byId("result").replaceChildren(make("p", {}, "Type the readings."));
  byId("result").replaceChildren(
    make("p", { className: "verdict" }, badge(now.verdict), now.compaction && make("strong", {}, now.compaction), make("span", {}, [entry && `Test ${nameOf(entry)}`, source].filter(Boolean).join(", "))),
    make("p", { className: "figures" }, entry && isSent(entry) ? entry.reply.readings : now.figures),
    make("p", { className: "next" }, make("span", {}, now.step), failure && now.verdict !== "waiting" && button("Retest", () => retest(failure))),
  );
}

function showReadings() {
  const isOld = Boolean(draft.units) && draft.units !== job.pack.unit.symbol;
  const wanted = boxes(), shown = JSON.stringify([wanted, isOld]);
  if (byId("readings").dataset.shown === shown) return;
  byId("readings").dataset.shown = shown;
  const box = ({ name, label, unit }) =>
    make("label", {}, `${label} `, make("span", { className: "unit" }, isOld && unit !== "%" ? `as begun` : unit), make("input", { name, inputMode: "decimal", enterKeyHint: "next" }));
  byId("readings").replaceChildren(...wanted.map(box));
}

export function show() {
  const { zones, curves } = job.pack;
  // Another tab may have gone on with the draft, or saved it.
  draft = kept("draft") ?? draft ?? blank();
  showReadings();
  fill(form.elements.zone, zones.map(({ name }) => [name, name || "Any"]), draft.values.zone ?? "");
  fill(form.elements.curve, curves.map(({ name, about }) => [name, `${name}: ${about}`]), draft.values.curve ?? "");
  for (const box of form.querySelectorAll("input[name], textarea")) {
    const text = draft.values[box.name] ?? (box.name === "name" ? nextName() : "");
    if (box.value !== text) box.value = text;
  }
  const mode = [draft.corrects ? `Correcting test ${draft.values.name}` : draft.retest && `Retest of ${draft.retest.name}`, draft.hasWaited && "Typed earlier, and not saved", isOfAnotherDay() && `Begun on ${dayOf(draft).date}`];
  byId("mode").hidden = !mode.some(Boolean);
  byId("mode").firstElementChild.textContent = mode.filter(Boolean).join(". ");
  showExtras(draft);
  showResult();
}

export const focusFirst = () => [...byId("readings").querySelectorAll("input")].find((box) => !box.value)?.focus();

function begin(next) {
  keep("draft", (draft = next));
  show();
  focusFirst();
}

export function retest(failure) {
  const place = Object.fromEntries(OF_A_PLACE.map((name) => [name, failure.values[name] ?? ""]));
  const { original, name, values, is_plain } = failure;
  const isTyped = !draft.corrects && !draft.retest && hasReadings(draft) && confirm(`Are the readings that you have typed those of the retest of ${name}?`);
  const own = isTyped ? draft : { id: newId(), values: Object.fromEntries(boxes().filter(({ carried }) => carried).map(({ name }) => [name, draft.values[name]])) };
  begin({ ...own, values: { ...own.values, ...place }, retest: { original, name, values, is_plain }, pin: own.pin ?? failure.pin, hasWaited: false, waiting: isTyped ? draft.waiting : toReturnTo() });
}

/** What was being typed waits until the retest or correction is saved or given up. */
const toReturnTo = () => (hasReadings(draft) || draft.photos || draft.values.remarks ? { ...draft, hasWaited: true } : draft.waiting);

export function correct(entry) {
  begin({ ...entry.draft, corrects: true, waiting: draft.corrects ? draft.waiting : toReturnTo() });
}

function isRefused({ values }) {
  const numbers = [...boxes(), { name: "oversize", isOptional: true }];
  const wrong = numbers.find(({ name, isOptional }) => Number.isNaN(numberIn(values[name])) && (values[name] || !isOptional));
  if (wrong?.isOptional) byId("more").showModal();
  if (wrong) refuse(form.elements[wrong.name], "Type a number.");
  else if (!values.name) refuse(form.elements.name, "Give the test a number.");
  else if (provisional()?.step === "No soil has that density.") refuse(byId("readings").querySelector("input"), "No soil has that density.");
  else return false;
  return true;
}

async function save() {
  const test = completed(), { values } = test;
  if (isRefused(test)) return;
  if (isOfAnotherDay() && !draft.corrects && !confirm(`Was this test made on ${values.date}? Cancel, if it is today's.`))
    return keep("draft", (draft = { ...draft, day: undefined }));
  const { verdict, ...result } = provisional();
  const numbers = [...boxes().map(({ name }) => name), "oversize"].filter((name) => values[name]);
  const plain = Object.fromEntries(numbers.map((name) => [name, String(numberIn(values[name]))]));
  const fix = draft.fix ?? (draft.corrects || isOfAnotherDay() ? undefined : freshFix());
  const entry = { kind: "test", values: { ...values, ...plain }, original: draft.retest?.original, pin: draft.pin, fix, time: draft.time };
  const isPlain = !(values.remarks || values.oversize || (draft.retest && verdict !== "fail")) && (draft.retest?.is_plain ?? true);
  const again = { ...draft, day: dayOf(draft), values, fix, hasWaited: false, waiting: null };
  await enqueue({ ...entry, ...result, provisional: verdict, isPlain, draft: again }, draft.id);
  if (!draft.corrects) carryOn(values);
  keep("last", draft.id);
  begin(draft.waiting ?? blank());
  hurry();
}

function carryOn(values) {
  keep("name", values.name.match(/\d$/) ? values.name : kept("name"));
  if (draft.retest) return;
  const only = (names) => Object.fromEntries(names.map((name) => [name, values[name]]));
  keep("carried", only(CARRIED));
  keep(`constants ${values.units}`, { ...kept(`constants ${values.units}`), ...only(boxes().filter(({ carried }) => carried).map(({ name }) => name)) });
  keep("curves", { ...kept("curves"), [values.zone]: values.curve });
  keep("where", values.station || !values.location ? "station" : "location");
}

/** Enter goes through the readings to the place, and from there it saves. */
function moveOn(event) {
  if (event.key !== "Enter" || !event.target.matches("input")) return;
  const readings = [...byId("readings").querySelectorAll("input")], at = readings.indexOf(event.target);
  if (event.target.closest("dialog")) return event.preventDefault();
  if (at < 0) return;
  event.preventDefault();
  const next = readings.slice(at + 1).find((box) => !box.value) ?? form.elements[kept("where") ?? "station"];
  next.focus();
  next.select();
}

export function enableEntry(onSaved) {
  enableExtras(() => draft, change);
  form.addEventListener("keydown", moveOn);
  form.addEventListener("input", ({ target: { name, value } }) => {
    const curve = name === "zone" && usualCurve(value);
    // A retest that is moved leaves its original's coordinates behind.
    const isMoved = draft.retest && ["station", "offset", "location"].includes(name);
    const left = isMoved ? Object.fromEntries(["easting", "northing"].filter((own) => draft.values[own] === draft.retest.values[own]).map((own) => [own, ""])) : {};
    const isShot = boxes().some((box) => box.name === name) && !draft.corrects && !isOfAnotherDay();
    if (name) change({ ...(isShot && { time: new Date().toTimeString().slice(0, 8) }), values: { ...draft.values, ...left, [name]: value, ...(curve && { curve }) } });
  });
  byId("give-up").addEventListener("click", () => {
    if (draft.corrects || !hasReadings(draft) || confirm("Discard these readings?")) begin(draft.waiting ?? blank());
    onSaved();
  });
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (isSaving) return;
    isSaving = true;
    // A phone opens its keypad only in answer to a touch, so the focus cannot wait for the disk.
    byId("readings").querySelector("input").focus();
    form.ariaBusy = "true";
    await save().finally(() => (isSaving = false, (form.ariaBusy = null)));
    onSaved();
  });
}

/** After the day is started, or started again, an unsaved test of today follows it. */
export function takeTheDay() {
  draft = kept("draft") ?? blank();
  const isTodays = draft.day?.date === today() || !hasReadings(draft);
  if (draft.day && isTodays && !draft.corrects) keep("draft", (draft = { ...draft, day: kept("day") }));
}
