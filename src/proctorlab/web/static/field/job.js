// The job as this phone knows it, and the queue of what was entered here.
import { allEntries, newId, recall, remember, update } from "./store.js";

export const root = document.body.dataset.root;
export const job = { pack: recall(`pack ${root}`), entries: [], ofOtherJobs: [], link: "unknown" };
export const kept = (name) => recall(`${name} ${job.pack.job}`);
export const keep = (name, value) => remember(`${name} ${job.pack.job}`, value);
export const announce = () => document.dispatchEvent(new Event("job"));
export const isSent = (entry) => entry.state === "saved";
export const nameOf = (entry) => entry.reply?.name ?? entry.values.name;
export const verdictOf = (entry) => (isSent(entry) ? entry.reply.verdict : entry.provisional);

export function today() {
  const now = new Date();
  return new Date(now - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}

export async function reload() {
  const entries = await allEntries();
  job.entries = entries.filter((entry) => entry.job === job.pack?.job);
  job.ofOtherJobs = entries.filter((entry) => entry.job !== job.pack?.job && !isSent(entry));
  announce();
}

/** An id that is already there makes this a correction. */
export async function enqueue(entry, id = newId()) {
  // A count, and not the clock, keeps the order: a phone's time can go back.
  const order = Math.max(0, ...(await allEntries()).map((own) => own.order)) + 1;
  await update(id, (before) => ({
    ...entry,
    id,
    job: job.pack.job,
    title: job.pack.title,
    order: before?.order ?? order,
    version: (before?.version ?? 0) + 1,
    state: "waiting",
  }));
  navigator.storage?.persist?.();
  await reload();
}

/** Whether the job's side of things, as last fetched, already takes this entry in. */
export const isInPack = (entry) => isSent(entry) && entry.order <= job.pack.upTo;

/** What the technician must be told of an entry that has arrived. */
export function newsOf(entry) {
  if (!isSent(entry) || entry.kind !== "test" || entry.seen) return "";
  const { name, verdict, figures, step } = entry.reply;
  const renamed = name === entry.values.name ? "" : `Test ${entry.values.name} is now ${name}, as its number was taken. `;
  const was = entry.provisional === "waiting" ? "" : `, not ${entry.provisional}`;
  const asExpected = verdict === entry.provisional || (verdict === "pass" && !was);
  const unclosed = verdict === "pass" && entry.reply.closes_nothing ? `Test ${name}: ${step}` : "";
  return renamed + (asExpected ? unclosed : `Test ${name} is ${verdict.toUpperCase()}${was}: ${figures}. ${step}`);
}

/** The job's open failures and this phone's own, less those that it has retested since. */
export function openFailures() {
  const tests = job.entries.filter((entry) => entry.kind === "test" && !isInPack(entry));
  const own = tests
    .filter((entry) => (isSent(entry) ? entry.reply.is_open : entry.provisional !== "pass"))
    .map((entry) => ({
      original: entry.id,
      name: nameOf(entry),
      verdict: verdictOf(entry),
      figures: entry.reply?.figures ?? entry.figures,
      values: entry.values,
      pin: entry.pin,
      is_plain: entry.isPlain && !isSent(entry),
    }));
  const repeated = tests.flatMap(({ original }) => [original, job.entries.find(({ id }) => id === original)?.reply?.record]);
  const records = tests.map((entry) => entry.reply?.record);
  const theirs = job.pack.open.filter(({ original }) => !records.includes(original));
  return [...own.reverse(), ...theirs].filter(({ original }) => !repeated.includes(original));
}
