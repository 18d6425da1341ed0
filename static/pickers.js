// Pickers for people, items, tags and long choices: a combobox whose choices become chips.
(() => {
  "use strict";

  const on = (name, listener, options) => document.addEventListener(name, listener, options);
  const BOX = "[data-picker] > [role=combobox]";
  const TYPING_PAUSE = 120;
  const MOST_OPTIONS = 200;
  let timer;
  let search;

  const listOf = (box) => box.parentElement.querySelector("[role=listbox]");
  const chipsOf = (box) => [...box.parentElement.querySelectorAll(":scope > [data-entry]")];
  const announce = (control) => control.dispatchEvent(new Event("change", { bubbles: true }));

  function close(box) {
    clearTimeout(timer);
    search?.abort();
    listOf(box).replaceChildren();
    listOf(box).hidden = true;
    box.ariaExpanded = "false";
    box.removeAttribute("aria-activedescendant");
  }

  const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  const hasWords = (text, words) => folded(words).split(" ").every((word) => folded(text).includes(word));

  function listOptions(box) {
    const all = [...box.parentElement.querySelectorAll("datalist > option")];
    const found = all.filter((option) => hasWords(option.value, box.value));
    const rank = (option) => (folded(option.value) === folded(box.value) ? 0 : 2 - folded(option.value).startsWith(folded(box.value)));
    const items = found.sort((a, b) => rank(a) - rank(b)).slice(0, MOST_OPTIONS).map(({ value, dataset }) => {
      const item = Object.assign(document.createElement("div"), { className: "menu-item", role: "option", textContent: value });
      Object.assign(item.dataset, { value: dataset.key, label: value });
      return item;
    });
    const rest = found.length ? `${found.length - items.length} more. Type to narrow them down.` : "No option matches.";
    const note = Object.assign(document.createElement("div"), { className: "menu-item muted", role: "option", ariaDisabled: "true", textContent: rest });
    listOf(box).replaceChildren(...items, ...(found.length && found.length === items.length ? [] : [note]));
    return true;
  }

  async function fetchMatches(box, source) {
    search?.abort();
    search = new AbortController();
    const url = new URL(source, location.href);
    url.searchParams.set("q", box.value);
    try {
      const response = await fetch(url, { signal: search.signal, redirect: "error" });
      if (!response.ok) return close(box);
      listOf(box).innerHTML = await response.text();
      return true;
    } catch {
      // What is typed still counts: the server reads a name, an email address or a number.
      return false;
    }
  }

  async function suggest(box) {
    const { source, free } = box.parentElement.dataset;
    const listed = source ? await fetchMatches(box, source) : box.parentElement.querySelector("datalist") && listOptions(box);
    if (!listed) return;
    const list = listOf(box);
    const chosen = chipsOf(box).map((chip) => chip.querySelector("input").value);
    [...list.children].forEach((option, index) => {
      option.id = `${list.id}-${index}`;
      if (chosen.includes(option.dataset.value)) option.remove();
    });
    list.hidden = !list.children.length;
    box.ariaExpanded = String(!list.hidden);
    box.removeAttribute("aria-activedescendant");
    // Enter takes the best match, but only a deliberate choice creates an item.
    if (box.value && free === undefined && list.querySelector("[data-value]:not([data-create])")) move(box, 1);
  }

  function move(box, step) {
    const options = [...listOf(box).querySelectorAll("[data-value]")];
    if (!options.length) return;
    const at = options.findIndex((option) => option.ariaSelected === "true");
    const next = options.at(at < 0 && step < 0 ? -1 : (at + step) % options.length);
    for (const option of options) option.ariaSelected = String(option === next);
    box.setAttribute("aria-activedescendant", next.id);
    next.scrollIntoView({ block: "nearest" });
  }

  let dialogs = 0;

  /** Show the form for a missing item over this one, and choose the item once it is saved. */
  async function create(box, address) {
    const url = new URL(address, location.href);
    url.searchParams.set("dialog", ++dialogs);
    const dialog = Object.assign(document.createElement("dialog"), { className: "related-dialog" });
    dialog.setAttribute("aria-labelledby", `related${dialogs}-title`);
    // The words move into the dialog, or the form behind it would find fault with them. Cancelling brings them back.
    let words = box.value;
    box.value = "";
    const leave = () => {
      dialog.remove();
      document.getElementById(box.id).value = words;
    };
    dialog.addEventListener("close", leave);
    // A click beside the dialog must not throw away what was typed in it.
    dialog.addEventListener("click", (event) => event.target === dialog && event.stopPropagation());
    dialog.addEventListener("item-saved", ({ detail }) => {
      words = "";
      dialog.close();
      const present = document.getElementById(box.id);
      present.focus();
      add(present, { value: detail.id, label: detail.label });
    });
    close(box);
    await htmx.ajax("get", url.href, { source: document.body.appendChild(dialog), target: dialog, swap: "innerHTML" }).catch(() => {});
    if (dialog.querySelector("form")) dialog.showModal();
    else leave();
  }

  function add(box, { value, label, create: address }) {
    if (address) return create(box, address);
    const picker = box.parentElement;
    for (const chip of chipsOf(box)) {
      if (!("many" in picker.dataset) || chip.querySelector("input").value === value) chip.remove();
    }
    const chip = picker.querySelector("template").content.firstElementChild.cloneNode(true);
    chip.querySelector("input").value = value;
    chip.querySelector("span").textContent = label;
    chip.querySelector("button").ariaLabel = `Remove ${label}`;
    box.before(chip);
    box.value = "";
    close(box);
    announce(picker.closest("[data-control]"));
  }

  function remove(entry) {
    const control = entry.closest("[data-control]");
    control.querySelector("[role=combobox], [type=file]").focus();
    entry.remove();
    announce(control);
  }

  on("input", ({ target }) => {
    if (!target.matches(BOX)) return;
    // Enter must not choose a match for words that have since changed.
    for (const option of listOf(target).children) option.ariaSelected = "false";
    clearTimeout(timer);
    timer = setTimeout(() => suggest(target), target.parentElement.dataset.source ? TYPING_PAUSE : 0);
  });

  // The browser's own list of options is for pages without this script.
  on("focusin", ({ target }) => target.matches?.(BOX) && target.removeAttribute("list"));
  on("focusout", ({ target }) => target.matches?.(BOX) && close(target));

  // Choosing with the pointer leaves the focus in the box.
  on("mousedown", (event) => event.target.closest(".picker-list") && event.preventDefault());

  on("click", ({ target }) => {
    if (target.closest("[data-entry] > [data-remove]")) return remove(target.closest("[data-entry]"));
    const box = target.closest("[data-picker]")?.querySelector("[role=combobox]");
    if (!box) return;
    const option = target.closest("[data-value]");
    box.focus();
    if (option) add(box, option.dataset);
    else suggest(box);
  });

  function press(box, key) {
    const list = listOf(box);
    const active = list.querySelector("[aria-selected=true]");
    const typed = box.value.trim();
    const free = "free" in box.parentElement.dataset;
    if (key === "ArrowDown" && list.hidden) suggest(box);
    else if (key === "ArrowDown" || key === "ArrowUp") move(box, key === "ArrowDown" ? 1 : -1);
    else if (key === "Escape" && !list.hidden) close(box);
    else if (key === "Enter" && active) add(box, active.dataset);
    else if (key === "Enter" && typed && !free) suggest(box);
    // Text with commas, or all in quotes, as when a list is pasted, is for the server to split.
    else if (["Enter", ","].includes(key) && free && /^([^,"][^,]*|"[^,"]*"[^,"][^,]*)$/.test(typed)) add(box, { value: typed, label: typed });
    else if (key === "Backspace" && !box.value && chipsOf(box).length) remove(chipsOf(box).pop());
    else return false;
    return true;
  }

  on("keydown", (event) => {
    if (event.target.matches?.(BOX) && !event.isComposing && press(event.target, event.key)) event.preventDefault();
  }, true);

  // A long multiple choice is narrowed down where it stands. What is ticked stays in sight.

  function narrow(filter) {
    for (const choice of filter.parentElement.querySelectorAll(".choice")) {
      choice.hidden = !(choice.querySelector(":checked") || hasWords(choice.textContent, filter.value));
    }
  }

  on("input", ({ target }) => target.matches("[data-option-filter]") && narrow(target));
  on("htmx:afterSettle", () => document.querySelectorAll("[data-option-filter]").forEach(narrow));
  on("keydown", (event) => event.key === "Enter" && event.target.matches?.("[data-option-filter]") && event.preventDefault());
})();
