// Keeps the field page and its files, so that it opens with no signal. The server puts SETTINGS first.
const PAGE = self.registration.scope;
const CACHE = `${PAGE} ${SETTINGS.version}`;

async function keepAll() {
  const addresses = [PAGE, ...SETTINGS.files];
  // A redirect leads to the sign-in page, which must never be kept in the field page's place.
  const requests = addresses.map((address) => new Request(address, { cache: "reload", redirect: "error" }));
  await (await caches.open(CACHE)).addAll(requests);
  await self.skipWaiting();
}

async function dropOlder() {
  const older = (await caches.keys()).filter((name) => name.startsWith(`${PAGE} `) && name !== CACHE);
  await Promise.all(older.map((name) => caches.delete(name)));
  await self.clients.claim();
}

async function answer(request) {
  return (await caches.match(request, { cacheName: CACHE, ignoreSearch: true })) ?? fetch(request);
}

self.addEventListener("install", (event) => event.waitUntil(keepAll()));
self.addEventListener("activate", (event) => event.waitUntil(dropOlder()));
self.addEventListener("fetch", (event) => {
  const { pathname } = new URL(event.request.url);
  if (pathname === new URL(PAGE).pathname || SETTINGS.files.includes(pathname)) event.respondWith(answer(event.request));
});
