// Sends the queue whenever it can. The server knows each entry by its id, so sending twice is safe.
import { announce, isSent, job, newsOf, reload, root } from "./job.js";
import { keepPicture, picture, remember, update } from "./store.js";

const KEPT_DAYS = 7;
const MOST_DRAWINGS = 8;
const SECONDS = { first: 1, longest: 30, idle: 120 };
let running = false, again = false, pause = SECONDS.first, timer;

class SignedOut extends Error {}

async function ask(path, seconds, options = {}) {
  const response = await fetch(root + path, { ...options, redirect: "manual", signal: AbortSignal.timeout(1000 * seconds) });
  if (response.type === "opaqueredirect" || [401, 403].includes(response.status)) throw new SignedOut();
  return response;
}

export async function forServer({ id, job, kind, values, version, original, pin, fix, time, provisional }) {
  return { id, job, kind, values, version, original, pin, fix, time, provisional, photos: (await picture(id)) ?? [] };
}

async function send(entry) {
  const sent = await forServer(entry);
  const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(sent) };
  const response = await ask("/field/entries", 20 + 40 * sent.photos.length, options);
  // A fault of the server's with one test must not hold up the others.
  if (response.status === 500 && entry.kind === "test") return;
  const reply = await response.json();
  if (reply.is_anothers || !["saved", "refused"].includes(reply.state)) throw new Error("Something else answered.");
  await update(entry.id, (now) => now?.version === entry.version && { ...now, state: reply.state, reply, at: Date.now() });
  await reload();
}

async function sendAll() {
  for (const { id } of job.entries) {
    const entry = job.entries.find((own) => own.id === id);
    const original = job.entries.find((own) => own.id === entry?.original);
    if (entry?.state === "waiting" && (!original || isSent(original))) await send(entry);
  }
}

async function fetchPack() {
  const unsent = job.entries.find((entry) => entry.state === "waiting");
  const upTo = unsent ? unsent.order - 1 : (job.entries.at(-1)?.order ?? 0);
  const response = await ask("/field/pack.json", 20);
  const pack = await response.json();
  if (!pack.job) throw new Error("Something else answered.");
  remember(`pack ${root}`, (job.pack = { ...pack, upTo }));
  await reload();
}

async function fetchDrawings() {
  for (const { record, key } of job.pack.drawings.slice(0, MOST_DRAWINGS)) {
    if (await picture(key)) continue;
    const response = await ask(`/plan/drawings/${record}.jpg`, 120);
    if (response.headers.get("content-type") === "image/jpeg") await keepPicture(key, await response.arrayBuffer());
  }
}

async function forgetOld() {
  const isOld = (entry) => isSent(entry) && !newsOf(entry) && Date.now() - entry.at > KEPT_DAYS * 86_400_000;
  // The last one stays, as it holds the count that orders them.
  for (const entry of job.entries.slice(0, -1).filter(isOld)) await update(entry.id, () => null);
}

export async function sync() {
  if (running) return void (again = true);
  running = true;
  clearTimeout(timer);
  try {
    // Another job may now be served at this address, and then nothing must go to it.
    if (job.link !== "connected") await fetchPack();
    job.link = "connected";
    await sendAll();
    await fetchPack();
    await forgetOld();
    fetchDrawings().catch(() => {});
  } catch (error) {
    job.link = error instanceof SignedOut ? "signed-out" : "none";
  }
  const isDone = job.link === "connected" && !job.entries.some((entry) => entry.state === "waiting");
  timer = setTimeout(sync, again && job.link === "connected" ? 0 : 1000 * (isDone ? SECONDS.idle : pause));
  pause = isDone ? SECONDS.first : Math.min(1.5 * pause, SECONDS.longest);
  running = again = false;
  announce();
}

export function hurry() {
  pause = SECONDS.first;
  return sync();
}
