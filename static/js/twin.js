// The buttons for the other period follow the session's own, which typing or a file may change.

const twin = document.getElementById("twin");
const state = () => ["period", "start", "end"].map((key) => document.querySelector(`[data-key=${key}]`)?.value).join();
let drawnFor = state();

document.addEventListener("sheet:drawn", async () => {
  if (!twin || drawnFor === state()) return;
  const asked = state();
  const response = await fetch(twin.dataset.url).catch(() => null);
  if (!response?.ok || response.redirected) return;
  const buttons = await response.text();
  drawnFor = asked;
  twin.innerHTML = buttons;
});
