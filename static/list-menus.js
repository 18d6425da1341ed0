// Floats a list's menus and editors beside the button that asked for them, so that nothing in the list shifts.
(() => {
  "use strict";

  const on = (name, listener, options) => document.addEventListener(name, listener, options);
  const popup = document.getElementById("popup");
  const entries = () => [...popup.querySelectorAll("a[href], button.menu-item")].filter((each) => each.offsetParent);
  const GAP = 4;
  const EDGE = 8;
  let opener = null;
  let wanted = false;
  let edited = false;

  function place() {
    if (popup.hidden) return;
    const anchor = opener?.isConnected && opener.offsetParent && (opener.closest("td, th") ?? opener);
    const { offsetWidth: width, offsetHeight: height } = popup;
    let [left, top] = [(innerWidth - width) / 2, innerHeight / 4];
    if (anchor) {
      const box = anchor.getBoundingClientRect();
      const coversCell = popup.querySelector("[data-in-place]");
      left = box.left - (coversCell ? GAP : 0);
      top = coversCell ? box.top - GAP : box.bottom + GAP;
      if (!coversCell && top + height > innerHeight - EDGE && box.top > height + EDGE) top = box.top - height - GAP;
    }
    popup.style.setProperty("--left", `${Math.max(EDGE, Math.min(left, innerWidth - width - 3 * EDGE))}px`);
    popup.style.setProperty("--top", `${Math.max(EDGE, Math.min(top, innerHeight - height - EDGE))}px`);
  }

  function close({ refocus = true } = {}) {
    const hadFocus = popup.contains(document.activeElement) || document.activeElement === document.body;
    wanted = edited = false;
    popup.hidden = true;
    popup.replaceChildren();
    opener?.removeAttribute("aria-expanded");
    if (refocus && hadFocus) opener?.focus({ preventScroll: true });
  }

  function urlOf(form, submitter) {
    return `${submitter?.getAttribute("formaction") ?? form.getAttribute("action")}?${new URLSearchParams(new FormData(form, submitter))}`;
  }

  function ask(url, button) {
    if (!popup.contains(button)) {
      const again = button === opener && !popup.hidden;
      close({ refocus: false });
      if (again) return;
      // An entry of a drop-down menu hands its place to that menu's button.
      const menu = button.closest("details.menu");
      if (menu) menu.open = false;
      opener = menu?.querySelector("summary") ?? button;
    }
    wanted = true;
    htmx.ajax("GET", url, { source: popup, target: popup, swap: "innerHTML" });
  }

  on("submit", (event) => {
    const { target: form, submitter } = event;
    if (form.matches("[data-find-people]")) {
      event.preventDefault();
      return findPeople(form).then(() => entries()[0]?.click());
    }
    if (submitter?.name !== "menu") return;
    event.preventDefault();
    ask(urlOf(form, submitter), submitter);
  });

  on("list-menu", ({ target, detail }) => ask(detail, target));

  // A change can come back as a question about its side effects, which opens here too.
  on("htmx:beforeRequest", ({ detail: { elt } }) => {
    if (elt.matches("[data-action]")) wanted = true;
    if (elt.matches("#move, .move-form")) opener = null;
  });

  on("htmx:beforeSwap", ({ detail }) => {
    if (detail.target === popup && !wanted) detail.shouldSwap = false;
    // The opener takes the focus back before the redraw, which then keeps it in the same place.
    if (detail.target.id === "listing" && detail.shouldSwap && (!edited || popup.contains(detail.requestConfig.elt))) close();
  });

  on("htmx:afterSwap", ({ target }) => {
    if (!popup.contains(target)) return;
    const isNew = popup.hidden || target.matches("#popup, .popup-content");
    // An editor that has been saved or cancelled answers with its value.
    if (!popup.querySelector("form, .popup-content")) return close();
    popup.hidden = false;
    opener?.setAttribute("aria-expanded", "true");
    place();
    if (!isNew) return;
    const typed = [...popup.querySelectorAll("input, select, textarea, [autofocus]")].find((each) => each.offsetParent);
    const control = typed ?? popup.querySelector("[aria-current]") ?? entries()[0];
    control?.focus();
    if (control?.matches("[data-in-place] [type=text]")) control.select();
  }, true);

  on("htmx:beforeOnLoad", ({ target, detail: { xhr } }) => {
    if (popup.contains(target) && xhr.getResponseHeader("HX-Trigger")?.includes("item-saved")) edited = false;
  });

  // Finding an entry

  let searches = 0;

  async function findPeople(form) {
    const turn = ++searches;
    const response = await fetch(urlOf(form), { headers: { "HX-Request": "true" } }).catch(() => null);
    const found = response?.ok && new DOMParser().parseFromString(await response.text(), "text/html");
    if (!found || turn !== searches || !form.isConnected) return;
    popup.querySelector("#choices").replaceChildren(...found.getElementById("choices").childNodes);
  }

  popup.addEventListener("input", ({ target }) => {
    if (target.closest("[data-in-place]")) edited = true;
    if (target.form?.matches("[data-find-people]")) findPeople(target.form);
    if (!target.matches("[data-narrow]")) return;
    const words = target.value.trim().toLowerCase();
    for (const entry of popup.querySelectorAll("button.menu-item")) entry.hidden = !entry.textContent.toLowerCase().includes(words);
  });

  popup.addEventListener("keydown", (event) => {
    if (!popup.querySelector(".popup-content")) return;
    const { key, target } = event;
    const [list, box] = [entries(), popup.querySelector("[type=search]")];
    const by = { ArrowDown: 1, ArrowUp: -1 }[key];
    if (by) list.at((Math.max(list.indexOf(target), by > 0 ? -1 : 0) + by) % list.length)?.focus();
    else if (key === "Escape") close();
    else if (key === "Enter" && target.matches("[data-narrow]")) list[0]?.click();
    else if (key.length !== 1 || key === " " || event.ctrlKey || event.metaKey || target === box) return;
    else if (box) return box.focus(), event.stopPropagation();
    else list.find((entry) => entry !== target && entry.textContent.trim().toLowerCase().startsWith(key))?.focus();
    event.preventDefault();
  });

  // Leaving

  on("click", (event) => {
    if (event.target.closest("[data-close-popup]")) return close();
    if (popup.hidden || event.composedPath().includes(popup) || opener?.contains(event.target)) return;
    if (!edited) return close({ refocus: false });
    // As in a spreadsheet, a click elsewhere saves what was typed. The click does nothing more, as the save may fail.
    event.preventDefault();
    event.stopPropagation();
    popup.querySelector("form").requestSubmit();
  }, true);

  on("focusin", ({ target }) => {
    if (!popup.hidden && !edited && !popup.contains(target) && target !== opener) close({ refocus: false });
  });

  on("scroll", ({ target }) => popup.contains(target) || place(), true);
  addEventListener("resize", place);
  new ResizeObserver(place).observe(popup);
})();
