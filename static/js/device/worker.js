// The service worker: keeps copies of sessions' pages, and answers with one when the server does not.
//
// It holds nothing unsent and nothing tied to a release. Each page that may be kept lists the files it needs in
// `#device-copy`, and is stored only after them, so an upgrade never leaves a page without its scripts.

const SHARED = "noiselab-shared"; // Static files, and the page for nobody in particular.
const OWN = "noiselab-own"; // All that belongs to one member.
const HOME = "/device/";
const OWNER = "/device/?owner";
const PATIENCE_MS = 4000; // With a copy at hand, a weak signal is not waited for any longer.
const FETCH_MS = 30000;
const LOCKED_DAYS = 14;
const SESSION = /^\/sessions\/(\d+)\/$/;
const COPY = /<script id="device-copy" type="application\/json">(.*?)<\/script>/s;

// Counts the changes of member, so that an answer asked for before one is not stored after it.
let epoch = 0;
let writes = Promise.resolve();
let keeping = Promise.resolve(); // The page last opened.
let refreshes = Promise.resolve();
const write = (work) => (writes = writes.then(work).catch(() => {}));
const stored = (cacheName, url) => caches.match(url, { cacheName });
const readJson = async (url) => (await stored(OWN, url))?.json();
const putJson = async (url, data) => (await caches.open(OWN)).put(url, new Response(JSON.stringify(data)));
const ask = (url, options = {}) => fetch(url, { redirect: "manual", signal: AbortSignal.timeout(FETCH_MS), ...options });
const askForCopy = (url, options = {}) => ask(url, { ...options, headers: { "X-Device-Copy": "1", ...options.headers } });

// With nobody logged in the copies are out of reach until their owner is back. Another member's log-in deletes them.
function noteMember(member, since = epoch) {
  return write(async () => {
    if (member === null || since !== epoch) return;
    const owner = await readJson(OWNER);
    if (!member) return owner && putJson(OWNER, { ...owner, isIn: false });
    if (owner && owner.member !== member) await forget();
    if (owner?.member !== member || !owner.isIn) await putJson(OWNER, { member, isIn: true });
  });
}

function forget() {
  epoch++;
  return caches.delete(OWN);
}

const writeFor = (member, work) => write(async () => (await readJson(OWNER))?.member === member && work(await caches.open(OWN)));

// Its headers carry what the list of copies needs, so that the pages need not be read for it.
async function keep(url, response) {
  const html = await response.text();
  const copy = JSON.parse(html.match(COPY)?.[1] ?? "null");
  if (!copy) return;
  const member = response.headers.get("X-Member");
  const shared = await caches.open(SHARED);
  await Promise.all(copy.assets.map(async (asset) => (await shared.match(asset, { ignoreVary: true })) ?? shared.add(asset)));
  const headers = {
    "Content-Type": "text/html; charset=utf-8",
    "Content-Security-Policy": response.headers.get("Content-Security-Policy"),
    "X-Copy": encodeURIComponent(JSON.stringify({ ...copy, assets: undefined, url, keptAt: Date.now() })),
  };
  if (!member) return shared.put(url, new Response(html, { headers }));
  await writeFor(member, (own) => own.put(url, new Response(html, { headers })));
}

// A page is of use without its pictures and other forms, so they follow it,
// and the next refresh fetches any that are still missing.
async function keepFiles(member, files) {
  for (const file of files) {
    const answer = (await stored(OWN, file)) ? null : await ask(file);
    if (!answer?.ok || answer.headers.get("X-Member") !== member) continue;
    const content = await answer.blob();
    await writeFor(member, (own) => own.put(file, new Response(content)));
  }
}

const factsOf = (response) => JSON.parse(decodeURIComponent(response?.headers.get("X-Copy") ?? "null"));

async function copies() {
  const pages = (await caches.has(OWN)) ? await (await caches.open(OWN)).matchAll() : [];
  return pages.map(factsOf).filter(Boolean);
}

async function ownCopy(url) {
  await writes;
  return (await readJson(OWNER))?.isIn ? stored(OWN, url) : undefined;
}

// A copy comes with what the server has answered since it was made.
async function opened(page, url) {
  const since = JSON.stringify((await readJson(`${url}?since`)) ?? {}).replaceAll("<", "\\u003c");
  const html = (await page.text()).replace("</head>", () => `<script id="device-since" type="application/json">${since}</script></head>`);
  return new Response(html, { headers: page.headers });
}

async function navigate(event) {
  const [url, since] = [new URL(event.request.url).pathname, epoch];
  const fresh = fetch(event.request).then(async (response) => {
    await noteMember(response.headers.get("X-Member"), since);
    if (response.ok && response.headers.has("X-Device-Copy")) {
      event.waitUntil((keeping = keep(url, response.clone()).catch(() => {})));
    }
    return response;
  });
  event.waitUntil(fresh.catch(() => {}));
  const hasCopy = await ownCopy(url);
  const patience = new Promise((resolve) => hasCopy && setTimeout(resolve, PATIENCE_MS));
  const response = await Promise.race([fresh.catch(() => null), patience]);
  if (response && response.status < 500) return response;
  const copy = await ownCopy(url);
  if (copy) return opened(copy, url);
  // The app's own error page names its cause. A proxy's says only that the app is away.
  if (response && ![502, 504].includes(response.status)) return response;
  const home = (await ownCopy(HOME)) ?? (await stored(SHARED, HOME));
  return home ? opened(home, HOME) : (response ?? Response.error());
}

addEventListener("fetch", (event) => {
  const { request } = event;
  const { origin, pathname } = new URL(request.url);
  if (request.method !== "GET" || origin !== location.origin) return;
  if (request.mode === "navigate") event.respondWith(navigate(event));
  else if (pathname.startsWith("/static/")) {
    event.respondWith(caches.match(request.url, { cacheName: SHARED, ignoreVary: true }).then((file) => file ?? fetch(request), () => fetch(request)));
  } else if (request.destination === "image") event.respondWith(ownCopy(request.url).then((picture) => picture ?? fetch(request), () => fetch(request)));
});

// Fetches the pages that the server wants here and that have changed, the `open` one first, and drops the rest.
async function refresh(open) {
  const [held, since] = [await copies(), epoch];
  const ids = [open, ...held.map(({ url }) => url)].flatMap((url) => url.match(SESSION)?.[1] ?? []);
  const response = await ask(`${HOME}sessions/?held=${[...new Set(ids)].join(",")}`, { headers: { Accept: "application/json" } });
  if (!response.ok) return;
  const member = response.headers.get("X-Member");
  await noteMember(member, since);
  const { stamps, language } = await response.json();
  const isOver = (copy) => !(copy.url in stamps) || (copy.locked && Date.now() - copy.keptAt > LOCKED_DAYS * 864e5);
  const over = held.filter((copy) => isOver(copy) && copy.url !== open).map(({ url }) => url);
  for (const url of new Set([...[open].filter((other) => other in stamps), ...Object.keys(stamps)])) {
    const page = over.includes(url) || factsOf(await stored(OWN, url))?.stamp === stamps[url] ? null : await askForCopy(url);
    if (page?.ok) await keep(url, page);
  }
  if (factsOf(await stored(SHARED, HOME))?.stamp !== stamps[HOME]) {
    await keep(HOME, await askForCopy(HOME, { credentials: "omit", headers: { "Accept-Language": language } }));
  }
  await writeFor(member, (own) => prune(own, over));
  await keepFiles(member, new Set((await copies()).flatMap(({ files }) => files)));
}

async function prune(own, over) {
  await Promise.all(over.map((url) => own.delete(url)));
  const left = await copies();
  const needed = new Set([OWNER, ...left.flatMap(({ url, files }) => [url, `${url}?since`, ...files])]);
  const addressOf = (request) => request.url.slice(location.origin.length);
  for (const request of await own.keys()) if (!needed.has(addressOf(request))) await own.delete(request);
  const roots = [...left, factsOf(await stored(SHARED, HOME))].map((copy) => copy?.staticRoot);
  const shared = await caches.open(SHARED);
  for (const request of await shared.keys()) {
    if (addressOf(request) !== HOME && !roots.some((root) => addressOf(request).startsWith(root))) await shared.delete(request);
  }
}

// A page may have been loaded before the worker was there. It does not wait for the others to be refreshed.
async function keepOpen(url) {
  if (!SESSION.test(url)) return;
  await keeping;
  const since = epoch;
  if (!(await ownCopy(url))) {
    const page = await askForCopy(url);
    await noteMember(page.headers.get("X-Member"), since);
    if (page.ok) await keep(url, page);
  }
  await keepFiles((await readJson(OWNER))?.member, factsOf(await ownCopy(url))?.files ?? []);
}

const REQUESTS = {
  refresh: async ({ url }) => {
    await keepOpen(url).catch(() => {});
    await (refreshes = refreshes.then(() => refresh(url)).catch(() => {}));
  },
  member: ({ member }) => noteMember(member),
  forget: () => write(forget),
  list: async () => ((await ownCopy(OWNER)) ? copies() : []),
  // Two tabs may report on one sheet.
  since: ({ member, url, state }) =>
    writeFor(member, async () => !((await readJson(`${url}?since`))?.version > state.version) && putJson(`${url}?since`, state)),
};

addEventListener("message", (event) => {
  event.waitUntil(REQUESTS[event.data.request](event.data).then((answer) => event.ports[0]?.postMessage(answer)));
});

addEventListener("install", (event) => {
  skipWaiting();
  const keepAll = (tabs) => Promise.allSettled(tabs.map(({ url }) => keepOpen(new URL(url).pathname)));
  event.waitUntil(clients.matchAll({ includeUncontrolled: true }).then(keepAll));
});
addEventListener("activate", (event) => event.waitUntil(clients.claim()));
