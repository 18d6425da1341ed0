// The formula box: suggestions at the caret, and asking the server what the formula gives. The server judges everything.
(() => {
  "use strict";

  const on = (name, listener) => document.addEventListener(name, listener, true);
  const BOX = "[data-formula]";
  const RESULT = "[data-formula-result]";
  const TEXT = ".formula-typing > textarea";
  const TYPING_PAUSE = 250;

  // Results

  const timers = new WeakMap();

  function tryOut(box, delay = 0) {
    clearTimeout(timers.get(box));
    timers.set(box, setTimeout(() => box.isConnected && htmx.trigger(box.querySelector(RESULT), "try"), delay));
  }

  function tryAll(delay) {
    for (const box of document.querySelectorAll(BOX)) tryOut(box, delay);
  }

  on("input", ({ target }) => {
    if (target.closest("#preview-form")) tryAll(TYPING_PAUSE);
    else if (target.matches(`${BOX} :is(textarea, input)`)) tryOut(target.closest(BOX), TYPING_PAUSE);
  });

  on("htmx:configRequest", ({ target, detail }) => {
    if (target.matches("[data-standalone]")) detail.formData.set("do", detail.triggeringEvent.detail.action ?? "");
    const preview = target.matches(RESULT) && document.getElementById("preview-form");
    if (!preview) return;
    detail.formData.set("previewed", "y");
    for (const [name, value] of new FormData(preview)) {
      if (typeof value === "string" && !detail.formData.getAll(name).includes(value)) detail.formData.append(name, value);
    }
  });

  // A form that is drawn again knows neither the preview's answers nor the latest typing, so results are asked for anew.
  const { callbacks } = Idiomorph.defaults;
  const mayMorph = callbacks.beforeNodeMorphed;
  callbacks.beforeNodeMorphed = (old, fresh) => {
    if (old.matches?.(".formula-list")) return false;
    if (old.matches?.(RESULT) && old.getAttribute("hx-post") === fresh.getAttribute?.("hx-post")) return false;
    return mayMorph(old, fresh);
  };
  on("htmx:afterSettle", ({ target }) => {
    for (const box of document.querySelectorAll(BOX)) if (target.contains(box)) tryOut(box);
  });
  window.addEventListener("load", () => document.getElementById("preview-form") && tryAll());

  // A box that redraws itself

  on("change", ({ target }) => {
    if (target.matches("[data-standalone] select")) htmx.trigger(target.closest(BOX), "redraw", {});
  });

  on("click", (event) => {
    const button = event.target.closest('[data-standalone] [name="do"]');
    if (!button) return;
    event.preventDefault();
    event.stopPropagation();
    htmx.trigger(button.closest(BOX), "redraw", { action: button.value });
  });

  // Suggestions

  const listOf = (text) => text.nextElementSibling;

  /** The unfinished name or word before the caret. Inside quotation marks there is none. */
  function wordAt(text) {
    const before = text.value.slice(0, text.selectionStart);
    const last = [...before.matchAll(/"[^"]*"?|\{(?:[^}\\]|\\.)*\}?|\p{L}[\p{L}\p{N}]*|[^]/gu)].pop()?.[0] ?? "";
    return /^(\{(?:[^}\\]|\\.)*|\p{L}.*)$/su.test(last) ? last : "";
  }

  function suggest(text) {
    const word = wordAt(text).toLowerCase();
    const sought = word.replace("{", "");
    const entries = word ? [...text.closest(BOX).querySelectorAll(".formula-words [data-insert]")] : [];
    const rank = ({ dataset: { insert } }) => {
      const at = insert.toLowerCase().replace(/^\{@?/, "").indexOf(sought.replace("@", ""));
      if (insert.startsWith("{")) return sought.startsWith("@") && !insert.startsWith("{@") ? -1 : Math.min(at, 1);
      return word === sought && at === 0 ? 0 : -1;
    };
    const found = entries.filter((entry) => rank(entry) >= 0).sort((one, other) => rank(one) - rank(other));
    const list = listOf(text);
    list.replaceChildren(...found.map((entry, at) => optionFor(entry, `${list.id}-${at}`)));
    list.hidden = !found.length;
    select(text, list.firstElementChild);
  }

  function optionFor(entry, id) {
    const option = Object.assign(document.createElement("div"), { id, role: "option" });
    option.dataset.insert = entry.dataset.insert;
    for (const { className, textContent } of entry.children) {
      option.append(Object.assign(document.createElement("span"), { className, textContent }));
    }
    return option;
  }

  function select(text, option) {
    for (const each of listOf(text).children) each.ariaSelected = String(each === option);
    if (option) text.setAttribute("aria-activedescendant", option.id);
    else text.removeAttribute("aria-activedescendant");
    option?.scrollIntoView({ block: "nearest" });
  }

  function close(text) {
    listOf(text).hidden = true;
    select(text, null);
  }

  function insert(text, words) {
    const word = wordAt(text);
    const rest = word.startsWith("{") ? text.value.slice(text.selectionEnd).match(/^[^{}"]*\}/) : null;
    text.focus();
    text.setSelectionRange(text.selectionStart - word.length, text.selectionEnd + (rest?.[0].length ?? 0));
    // Unlike setRangeText, this keeps the browser's undo and counts as typing.
    document.execCommand("insertText", false, words);
    close(text);
  }

  on("input", ({ target }) => target.matches(TEXT) && suggest(target));
  on("focusout", ({ target }) => target.matches?.(TEXT) && close(target));

  on("keydown", (event) => {
    const { target: text, key } = event;
    if (!text.matches?.(TEXT) || listOf(text).hidden || event.ctrlKey || event.metaKey || event.isComposing) return;
    const options = [...listOf(text).children];
    const at = options.findIndex((option) => option.ariaSelected === "true");
    if (key === "ArrowDown" || key === "ArrowUp") select(text, options.at((at + (key === "ArrowUp" ? -1 : 1)) % options.length));
    else if (key === "Enter" || (key === "Tab" && !event.shiftKey)) insert(text, options[at].dataset.insert);
    else if (key === "Escape") close(text);
    else return ["ArrowLeft", "ArrowRight", "Home", "End"].includes(key) && close(text);
    event.preventDefault();
    event.stopPropagation();
  });

  // The text area keeps the focus, and so its caret.
  on("mousedown", (event) => {
    const entry = event.target.closest(`${BOX} [data-insert]`);
    if (!entry) return;
    event.preventDefault();
    insert(entry.closest(BOX).querySelector(TEXT), entry.dataset.insert);
  });
})();
