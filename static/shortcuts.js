// Keyboard shortcuts. An element declares its keys in data-shortcut: "n", a sequence such as "g s", or "mod+k".
(() => {
  "use strict";

  const CONTROLS = "input:not([type=checkbox], [type=radio]), textarea, select, [contenteditable]";
  const SETTING = "fieldkeep-shortcuts";
  const MOD = /Mac|iPhone|iPad/.test(navigator.platform) ? "⌘" : "Ctrl";
  const help = document.getElementById("shortcuts");
  const declared = () => [...document.querySelectorAll("[data-shortcut]")];
  let previous = { key: "", at: 0 };

  function find(keys) {
    // The last one wins, so that a page can take over a key from the sidebar.
    return declared().findLast((element) => element.dataset.shortcut === keys);
  }

  function match(event) {
    if (event.ctrlKey || event.metaKey) {
      const element = find(`mod+${event.key.toLowerCase()}`);
      if (event.key !== "Enter") return element;
      return event.target.form?.querySelector('[data-shortcut="mod+enter"]') ?? (event.target.form ? null : element);
    }
    if (event.target.closest(`${CONTROLS}, dialog`) || localStorage.getItem(SETTING) === "off") return null;
    const sequence = event.timeStamp - previous.at < 1500 && find(`${previous.key} ${event.key}`);
    previous = { key: sequence ? "" : event.key, at: event.timeStamp };
    return sequence || find(event.key);
  }

  document.addEventListener("keydown", (event) => {
    if (!event.key || event.altKey || event.isComposing || event.defaultPrevented) return;
    const element = match(event);
    if (!element) return;
    event.preventDefault();
    element.focus();
    if (element.matches(CONTROLS)) element.select?.();
    else element.click();
  });

  if (!help) return;

  // In the go-to box the arrows walk the matches, and Enter opens the first.
  const goTo = document.getElementById("go-to");
  const box = goTo.querySelector("input");
  let answered = "";

  goTo.addEventListener("htmx:afterSwap", ({ detail }) => (answered = detail.requestConfig.formData.get("q")));
  goTo.addEventListener("close", () => (box.value = ""));

  goTo.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return event.key.length === 1 && box.focus();
    event.preventDefault();
    const links = [...goTo.querySelectorAll("a")];
    (links[Math.max(0, links.indexOf(event.target)) + step] ?? box).focus();
  });

  goTo.addEventListener("submit", (event) => {
    event.preventDefault();
    const openFirst = () => {
      if (answered === box.value) goTo.querySelector("a")?.click();
      else goTo.addEventListener("htmx:afterSwap", openFirst, { once: true });
    };
    openFirst();
  });

  function make(tag, ...children) {
    const element = document.createElement(tag);
    element.append(...children);
    return element;
  }

  function describe(keys) {
    const element = find(keys);
    const label = element.dataset.shortcutLabel ?? element.ariaLabel ?? element.textContent.trim();
    const caps = keys.split(/[ +]/).flatMap((key) => [make("kbd", key === "mod" ? MOD : key.toUpperCase()), " "]);
    return make("div", make("dt", ...caps), make("dd", label));
  }

  document.addEventListener("click", (event) => {
    if (!event.target.closest('[data-dialog="#shortcuts"]')) return;
    const keys = new Set(declared().map((element) => element.dataset.shortcut));
    help.querySelector("dl").replaceChildren(...[...keys].map(describe));
  });

  // Speech input can set off single-key shortcuts, so they can be turned off.
  const toggle = document.getElementById("shortcuts-on");
  toggle.checked = localStorage.getItem(SETTING) !== "off";
  toggle.addEventListener("change", () => localStorage.setItem(SETTING, toggle.checked ? "on" : "off"));
  for (const key of document.querySelectorAll("kbd[data-mod]")) key.prepend(`${MOD} `);
})();
