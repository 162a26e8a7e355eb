// The session's tab follows its name as it is typed.

document.getElementById("sheet").addEventListener("input", ({ target }) => {
  const tab = document.querySelector("#session-tabs [aria-current]");
  if (target.dataset.key === "title" && target.value.trim()) tab.textContent = target.value;
});
