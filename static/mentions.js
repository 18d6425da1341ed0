// Suggests people after an @ in a text area with data-mentions, whose list follows it.
(() => {
  "use strict";

  const on = (name, listener, options) => document.addEventListener(name, listener, options);
  const BOX = "textarea[data-mentions]";
  const TYPED = /(?<![\p{L}\p{N}_/])@([^\s@]{0,40}(?: [^\s@]{1,40})?)$/u;
  const TYPING_PAUSE = 100;
  let timer;
  let search;

  const listOf = (box) => box.nextElementSibling;
  const typedIn = (box) => TYPED.exec(box.value.slice(0, box.selectionStart));

  function close(box) {
    clearTimeout(timer);
    search?.abort();
    listOf(box).replaceChildren();
    listOf(box).hidden = true;
    box.removeAttribute("aria-activedescendant");
  }

  async function suggest(box, words) {
    search = new AbortController();
    const list = listOf(box);
    try {
      const response = await fetch(`${box.dataset.mentions}?${new URLSearchParams({ q: words })}`, { signal: search.signal, redirect: "error" });
      list.innerHTML = response.ok ? await response.text() : "";
    } catch {
      // A name that is typed in full mentions its owner all the same.
      return;
    }
    if (!list.children.length) return close(box);
    [...list.children].forEach((option, index) => (option.id = `${list.id}-${index}`));
    list.hidden = false;
    select(box, 0);
  }

  function select(box, at) {
    const options = [...listOf(box).children];
    const next = options.at(at % options.length);
    for (const option of options) option.ariaSelected = String(option === next);
    box.setAttribute("aria-activedescendant", next.id);
    next.scrollIntoView({ block: "nearest" });
  }

  function choose(box, option) {
    const typed = typedIn(box);
    if (typed) box.setRangeText(`@${option.dataset.value} `, typed.index, box.selectionStart, "end");
    box.dispatchEvent(new Event("input", { bubbles: true }));
    close(box);
  }

  on("input", ({ target }) => {
    if (!target.matches(BOX)) return;
    const typed = typedIn(target);
    if (!typed) return close(target);
    clearTimeout(timer);
    search?.abort();
    // Enter must not choose a match for words that have since changed.
    for (const option of listOf(target).children) option.ariaSelected = "false";
    timer = setTimeout(() => suggest(target, typed[1]), TYPING_PAUSE);
  });

  on("keydown", (event) => {
    const box = event.target;
    if (!box.matches?.(BOX) || listOf(box).hidden || event.isComposing || event.ctrlKey || event.metaKey) return;
    const options = [...listOf(box).children];
    const at = options.findIndex((option) => option.ariaSelected === "true");
    if (event.key === "ArrowDown") select(box, at + 1);
    else if (event.key === "ArrowUp") select(box, Math.max(at, 0) - 1);
    else if (event.key === "Escape") close(box);
    else if (["Enter", "Tab"].includes(event.key) && at >= 0 && typedIn(box)) choose(box, options[at]);
    else return;
    event.preventDefault();
    event.stopPropagation();
  }, true);

  on("click", ({ target }) => {
    const option = target.closest(`${BOX} + * > [data-value]`);
    if (option) choose(option.parentElement.previousElementSibling, option);
    else if (target.matches(BOX)) close(target);
  });

  on("focusout", ({ target }) => target.matches?.(BOX) && close(target));
})();
