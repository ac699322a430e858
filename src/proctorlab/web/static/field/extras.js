// What goes with a test besides its figures: photos, a GPS fix, and its place on the drawing.
import { PlanView } from "../plan_view.js";
import { job, kept, nameOf, openFailures, verdictOf } from "./job.js";
import { button, byId, fill, make } from "./parts.js";
import { keepPicture, picture } from "./store.js";

const MOST_PHOTOS = 6, PHOTO_PIXELS = 1600, FRESH_MS = 20_000;
const PRECISE = { enableHighAccuracy: true, maximumAge: 0, timeout: 60_000 };
let current, change, view, watch = null, latest = null, shownPhotos, loads = 0;

const say = (text) => (byId("extras-said").textContent = text);
const fixOf = ({ coords }) => ({ latitude: coords.latitude, longitude: coords.longitude, accuracy_m: coords.accuracy });
export const freshFix = () => (latest && Date.now() - latest.at < FRESH_MS ? latest.fix : undefined);

async function scaledDown(file) {
  const bitmap = await createImageBitmap(file);
  const scale = Math.min(1, PHOTO_PIXELS / Math.max(bitmap.width, bitmap.height));
  const canvas = make("canvas", { width: Math.round(bitmap.width * scale) || 1, height: Math.round(bitmap.height * scale) || 1 });
  const context = canvas.getContext("2d");
  context.fillStyle = "white";
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.drawImage(bitmap, 0, 0, canvas.width, canvas.height);
  return canvas.toDataURL("image/jpeg", 0.75).split(",")[1];
}

async function changePhotos(id, how) {
  const photos = how((await picture(id)) ?? []);
  await keepPicture(id, photos);
  if (current().id === id) change({ photos: photos.length });
}

async function addPhotos({ target }) {
  const { id } = current();
  say("");
  for (const file of [...target.files]) {
    const photo = await scaledDown(file).catch(() => null);
    if (!photo) say(`${file.name} is not a picture that this phone can read.`);
    else if (((await picture(id)) ?? []).length >= MOST_PHOTOS) say(`A test keeps at most ${MOST_PHOTOS} photos.`);
    else await changePhotos(id, (photos) => [...photos, photo]);
  }
  target.value = "";
}

async function showPhotos({ id, photos: count }) {
  if (shownPhotos === (shownPhotos = `${id} ${count}`)) return;
  const shown = ((await picture(id)) ?? []).map((photo, at) =>
    make("li", {}, make("img", { src: `data:image/jpeg;base64,${photo}`, alt: `Photo ${at + 1}` }), button("Remove", () => changePhotos(id, (all) => all.filter((_, own) => own !== at)))),
  );
  byId("photos").replaceChildren(...shown);
}

function takeFix() {
  const { id } = current();
  say("Finding where you are…");
  navigator.geolocation.getCurrentPosition(
    (position) => (say(""), current().id === id && change({ fix: fixOf(position) })),
    () => say(isSecureContext ? "No fix. Allow this page to use your location, and try again." : "GPS needs HTTPS."),
    PRECISE,
  );
}

function followGps(wanted) {
  if (wanted && watch === null) watch = navigator.geolocation.watchPosition((own) => (latest = { fix: fixOf(own), at: Date.now() }), () => {}, PRECISE);
  if (!wanted && watch !== null) navigator.geolocation.clearWatch(watch), (watch = latest = null);
}

async function showDrawing(record) {
  const drawing = job.pack.drawings.find((own) => own.record === record) ?? job.pack.drawings[0];
  fill(byId("drawing"), job.pack.drawings.map((own) => [String(own.record), own.name]), String(drawing.record));
  if (view.key !== drawing.key) {
    // Until the new picture is up, a tap would be measured on the old one.
    const turn = ++loads;
    view.show((view.key = null));
    byId("map-said").textContent = "Opening the drawing…";
    const data = await picture(drawing.key), bitmap = data && (await createImageBitmap(new Blob([data])));
    if (turn !== loads) return;
    view.show(bitmap);
    view.key = data && drawing.key;
  }
  byId("map-said").textContent = view.key ? "Tap where the test was made." : "This drawing is not on the phone yet. It comes when there is signal.";
  const looks = { pass: "pass", fail: "fail" };
  const own = job.entries.filter((entry) => verdictOf(entry) === "pass").map((entry) => ({ ...entry, name: nameOf(entry), verdict: "pass" }));
  const placed = [...own, ...openFailures()].filter(({ pin }) => pin?.drawing === drawing.record);
  view.setPins(placed.map(({ name, pin, verdict }) => [0, name, pin.x, pin.y, looks[verdict] ?? "undecided"]));
  const { pin } = current();
  view.setCrosses(pin?.drawing === drawing.record ? [pin] : []);
}

export function showExtras(draft) {
  const { pin, fix, photos, values } = draft;
  const added = [values.remarks && "remark", photos && `${photos} photo${photos > 1 ? "s" : ""}`, fix && "GPS", values.oversize && "oversize", (values.easting || values.northing) && "coordinates"];
  byId("open-more").textContent = added.filter(Boolean).join(", ").replace(/^./, (first) => first.toUpperCase()) || "More";
  byId("open-map").hidden = !job.pack.drawings.length;
  byId("open-map").textContent = pin ? "Pinned" : "Pin";
  byId("fix").textContent = fix ? `Within ${Math.ceil(fix.accuracy_m)} m` : "";
  followGps(Boolean(kept("day").gps) && isSecureContext);
  showPhotos(draft);
}

export function enableExtras(draft, changeDraft) {
  [current, change] = [draft, changeDraft];
  view = new PlanView(byId("map").querySelector(".plan"), ({ x, y }) => {
    change({ pin: { drawing: Number(byId("drawing").value), x, y } });
    view.setCrosses([{ x, y }]);
  });
  byId("photo").addEventListener("change", addPhotos);
  byId("take-fix").addEventListener("click", takeFix);
  byId("open-more").addEventListener("click", () => (say(""), byId("more").showModal()));
  byId("drawing").addEventListener("change", ({ target }) => showDrawing(Number(target.value)));
  byId("unpin").addEventListener("click", () => (change({ pin: undefined }), view.setCrosses([])));
  byId("open-map").addEventListener("click", () => {
    byId("map").showModal();
    showDrawing(current().pin?.drawing ?? Number(byId("drawing").value));
  });
}
