// Pickers for people, items and tags: a combobox whose choices become chips.
(() => {
  "use strict";

  const on = (name, listener, options) => document.addEventListener(name, listener, options);
  const BOX = "[data-picker] > [role=combobox]";
  const TYPING_PAUSE = 120;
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

  async function suggest(box) {
    const { source, free } = box.parentElement.dataset;
    if (!source) return;
    search?.abort();
    search = new AbortController();
    const url = new URL(source, location.href);
    url.searchParams.set("q", box.value);
    const list = listOf(box);
    try {
      const response = await fetch(url, { signal: search.signal, redirect: "error" });
      if (!response.ok) return close(box);
      list.innerHTML = await response.text();
    } catch {
      // What is typed still counts: the server reads an email address or a number.
      return;
    }
    const chosen = chipsOf(box).map((chip) => chip.querySelector("input").value);
    [...list.children].forEach((option, index) => {
      option.id = `${list.id}-${index}`;
      if (chosen.includes(option.dataset.value)) option.remove();
    });
    list.hidden = !list.children.length;
    box.ariaExpanded = String(!list.hidden);
    box.removeAttribute("aria-activedescendant");
    if (box.value && free === undefined) move(box, 1);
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

  function add(box, { value, label }) {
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
    timer = setTimeout(() => suggest(target), TYPING_PAUSE);
  });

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
    // Text with commas or quotes, as when a list is pasted, is for the server to split.
    else if (["Enter", ","].includes(key) && free && /^[^,"]+$/.test(typed)) add(box, { value: typed, label: typed });
    else if (key === "Backspace" && !box.value && chipsOf(box).length) remove(chipsOf(box).pop());
    else return false;
    return true;
  }

  on("keydown", (event) => {
    if (event.target.matches?.(BOX) && !event.isComposing && press(event.target, event.key)) event.preventDefault();
  }, true);
})();
