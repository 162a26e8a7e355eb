// The bar that says whether the sheet is saved.

const status = document.getElementById("save-status");
const alerts = document.getElementById("sheet-alerts");
const cellMessage = document.getElementById("cell-message");
export const texts = status.dataset;

// Whatever else sticks to the top of the screen stands below the bar.
const bar = status.closest(".sheet-bar");
new ResizeObserver(() => document.documentElement.style.setProperty("--bar", `${bar.offsetHeight}px`)).observe(bar);

export function showState(state) {
  status.dataset.state = state;
  status.textContent = texts[state];
  document.getElementById("log-in-again").hidden = state !== "login";
}

export function say(message, { isNews = false } = {}) {
  cellMessage.classList.toggle("text-body", isNews);
  cellMessage.textContent = message ?? "";
}

// Each alert is {message, buttons: {label: action}}.
export function showAlerts(list) {
  const messages = JSON.stringify(list.map(({ message }) => message));
  if (alerts.dataset.shown === messages) return;
  alerts.dataset.shown = messages;
  alerts.replaceChildren(
    ...list.map(({ message, buttons }) => {
      const line = Object.assign(document.createElement("p"), { textContent: `${message} ` });
      for (const [textContent, onclick] of Object.entries(buttons)) {
        const className = "btn btn-sm btn-outline-secondary me-1";
        line.append(Object.assign(document.createElement("button"), { type: "button", className, textContent, onclick }));
      }
      return line;
    }),
  );
}
