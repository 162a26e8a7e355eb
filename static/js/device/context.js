// What every page knows of the device: whose page it is, whether it is a kept copy, and how to reach the worker.

export const texts = document.getElementById("device").dataset;
export const { member } = texts;
// On a copy, what the server has answered since it was made; null on a page that has just come from the server.
export const since = JSON.parse(document.getElementById("device-since")?.textContent ?? "null");
export const csrfToken = () => document.cookie.match(/(?:^|; )(?:__Host-)?csrftoken=([^;]+)/)?.[1] ?? "";
export const worksOffline = () => Boolean(navigator.serviceWorker?.controller);
export const atMost = (ms, work) => Promise.race([work, new Promise((resolve) => setTimeout(resolve, ms))]);
export const make = (tag, properties) => Object.assign(document.createElement(tag), properties);

let persisting = null;
// Keeps the browser from clearing the device to make room. Some browsers ask the user, so it waits until there is need.
export const askToPersist = () => (persisting ??= navigator.storage?.persist?.().catch(() => {}));

// Resolves with the worker's answer, or with nothing where there is no worker.
export async function tell(request, details = {}) {
  const registration = navigator.serviceWorker?.controller ? null : await navigator.serviceWorker?.getRegistration().catch(() => null);
  const worker = navigator.serviceWorker?.controller ?? registration?.active ?? registration?.waiting ?? registration?.installing;
  if (!worker) return undefined;
  const { port1, port2 } = new MessageChannel();
  worker.postMessage({ request, member, url: location.pathname, ...details }, [port2]);
  return new Promise((resolve) => (port1.onmessage = ({ data }) => resolve(data)));
}
