// The list as a grid: moving between cells, folding groups, and a selection that lasts across pages and filters.
(() => {
  "use strict";

  const on = (name, listener, options) => document.addEventListener(name, listener, options);
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  const byId = (id) => document.getElementById(id);
  const CELL = ".items tr[data-item] > *";
  const CONTROLS = "a, button, input";
  const PICKS = '.items input[name="item"]';

  // Cells. Only the present cell is in the order of Tab, so that one press leaves the grid.

  let present = { item: null, row: 0, column: 2 };
  let hasFocus = false;
  const rows = () => all(".items tr[data-item]:not([hidden])");

  function reachable(cell, yes) {
    const controls = all(CONTROLS, cell);
    for (const control of controls) control.tabIndex = yes ? 0 : -1;
    cell.tabIndex = yes && !controls.length ? 0 : -1;
  }

  function presentCell() {
    const list = rows();
    const same = list.filter((row) => row.dataset.item === present.item);
    const row = (same.includes(list[present.row]) ? list[present.row] : same[0]) ?? list[present.row] ?? list.at(-1);
    return row?.cells[Math.min(present.column, row.cells.length - 1)];
  }

  function focusCell(cell) {
    (cell?.querySelector("[data-item-link], input") ?? cell?.querySelector("button") ?? cell?.querySelector("a") ?? cell)?.focus();
  }

  on("focusin", ({ target }) => {
    const cell = target.closest(CELL);
    if (!target.closest("#popup, #undo")) hasFocus = Boolean(cell);
    if (!cell) return;
    reachable(presentCell(), false);
    present = { item: cell.parentElement.dataset.item, row: rows().indexOf(cell.parentElement), column: cell.cellIndex };
    reachable(cell, true);
  });

  on("keydown", (event) => {
    const { key, target } = event;
    if (target.id === "new-name" && key === "ArrowUp") return focusCell(rows().at(-1).cells[present.column]);
    const cell = target.closest?.(CELL);
    if (!cell || event.altKey || event.ctrlKey || event.metaKey) return;
    const [list, row] = [rows(), cell.parentElement];
    const down = (by) => list[Math.min(Math.max(list.indexOf(row) + by, 0), list.length - 1)].cells[cell.cellIndex];
    const next = {
      ArrowLeft: () => cell.previousElementSibling,
      ArrowRight: () => cell.nextElementSibling,
      ArrowUp: () => down(-1),
      ArrowDown: () => down(1),
      PageUp: () => down(-10),
      PageDown: () => down(10),
      Home: () => row.cells[0],
      End: () => row.lastElementChild,
    }[key]?.();
    if (key === "F2") cell.querySelector("button")?.click();
    if (next === undefined) return;
    event.preventDefault();
    if (key === "ArrowDown" && next === cell) return byId("new-name")?.focus();
    if (event.shiftKey && next && next.parentElement !== row) choose([row, next.parentElement].map(numberOf), true);
    focusCell(next);
  });

  // A click picks a typed cell, and a second opens its editor.
  let wasPresent = false;
  on("pointerdown", ({ target }) => (wasPresent = target.closest(CELL)?.contains(document.activeElement)));

  function clickCell(event) {
    const cell = event.target.closest(CELL);
    if (!cell || event.target.closest(CONTROLS) || !getSelection().isCollapsed && event.detail < 2) return;
    if (cell.matches(".pick")) return cell.firstElementChild.click();
    focusCell(cell);
    if (wasPresent) cell.querySelector("button")?.click();
  }

  // Groups

  const folded = new Set();

  function showFolds() {
    for (const group of all(".items [data-group]")) {
      const isFolded = folded.has(group.dataset.group);
      group.querySelector(".fold").ariaExpanded = !isFolded;
      for (const row of [...group.rows].slice(1)) row.hidden = isFolded;
    }
  }

  // The selection is a set of numbers. Only in a list too long for that does “all” stand for the present search.

  const KEY = `selection:${location.pathname}`;
  const numberOf = (row) => Number(row.dataset.item);
  let selected = new Set(all('[name="item"]:checked').map((box) => Number(box.value)));
  let everything = null;
  let lastTicked = null;

  function fromRuns(text) {
    return text.split(",").filter(Boolean).flatMap((run) => {
      const [first, last = first] = run.split("-").map(Number);
      return Array.from({ length: last - first + 1 }, (_, at) => first + at);
    });
  }

  function toRuns(numbers) {
    const runs = [];
    for (const number of [...numbers].sort((a, b) => a - b)) {
      if (runs.at(-1)?.[1] === number - 1) runs.at(-1)[1] = number;
      else runs.push([number, number]);
    }
    return runs.map(([first, last]) => (first === last ? first : `${first}-${last}`)).join(",");
  }

  function choose(numbers, yes) {
    if (everything && !yes) [everything, selected] = [null, new Set(all(PICKS).map((box) => Number(box.value)))];
    for (const number of numbers) yes ? selected.add(number) : selected.delete(number);
    showSelection();
  }

  function clear() {
    [everything, selected] = [null, new Set()];
    showSelection();
  }

  function showSelection() {
    const [bar, picks] = [byId("bulk"), all(PICKS)];
    if (!bar) return;
    if (everything && everything !== bar.dataset.search) {
      everything = null;
      const value = "The selection was cleared, because the list now finds other items.";
      document.dispatchEvent(new CustomEvent("notify", { detail: { value } }));
    }
    for (const box of all(".elsewhere")) box.remove();
    for (const box of picks) box.checked = Boolean(everything) || selected.has(Number(box.value));
    const [header, whole] = [byId("pick-all"), bar.elements.all];
    header.checked = picks.every((box) => box.checked);
    header.indeterminate = !header.checked && picks.some((box) => box.checked);
    const listed = fromRuns(whole?.dataset.items ?? "");
    if (whole) whole.checked = Boolean(everything) || (listed.length > 0 && listed.every((each) => selected.has(each)));
    const count = everything ? Number(bar.dataset.total) : selected.size;
    const away = everything ? 0 : count - new Set(picks.filter((box) => box.checked).map((box) => box.value)).size;
    const [chosen, unseen] = [count, away].map((each) => each.toLocaleString());
    bar.querySelector(".picked").textContent = away ? `${chosen} selected, ${unseen} not shown here` : `${chosen} selected`;
    bar.classList.toggle("in-use", count > 0);
  }

  function tick(event, box) {
    const picks = all(PICKS);
    const ends = [event.shiftKey && picks.includes(lastTicked) ? lastTicked : box, box].map((each) => picks.indexOf(each));
    lastTicked = box;
    choose(picks.slice(Math.min(...ends), Math.max(...ends) + 1).map((each) => Number(each.value)), box.checked);
  }

  function tickEverything(box) {
    if (!box.checked) return clear();
    if (!box.dataset.items) [everything, selected] = [box.form.dataset.search, new Set()];
    choose(fromRuns(box.dataset.items), true);
  }

  on("formdata", ({ target, formData }) => {
    if (target !== byId("bulk")) return;
    for (const name of ["item", "all"]) formData.delete(name);
    formData.set(...(everything ? ["all", "1"] : ["item", toRuns(selected)]));
    // A change made from a menu comes back to the same page of the list.
    for (const [name, value] of new URLSearchParams(location.search)) if (["page", "after"].includes(name)) formData.set(name, value);
  }, true);

  function openMenu(path) {
    if (byId("bulk").matches(".in-use")) return byId(`picked-${path}`).click();
    const row = hasFocus && presentCell().parentElement;
    if (!row) return;
    const [menu, form] = [`${row.dataset.item}:${path}`, byId("menus")];
    const detail = `${form.getAttribute("action")}?${new URLSearchParams([...new FormData(form), ["menu", menu]])}`;
    const anchor = row.querySelector(`[value="${menu}"]`) ?? row.querySelector("[data-item-link]");
    anchor.dispatchEvent(new CustomEvent("list-menu", { bubbles: true, detail }));
  }

  on("click", (event) => {
    const { target } = event;
    if (target.matches(PICKS)) tick(event, target);
    if (target.id === "pick-all") choose(all(PICKS).map((box) => Number(box.value)), target.checked);
    if (target.matches('#bulk [name="all"]')) tickEverything(target);
    if (target.matches("[data-pick]") && hasFocus) presentCell().parentElement.querySelector(PICKS)?.click();
    if (target.matches("[data-menu-of]")) openMenu(target.dataset.menuOf);
    if (target.closest("[data-clear-selection]")) event.preventDefault(), clear();
    const group = target.closest(".group-row")?.parentElement.dataset.group;
    if (group) folded.delete(group) || folded.add(group), showFolds();
    clickCell(event);
  });

  // Back and reload find the selection as it was left.
  try {
    const returning = ["back_forward", "reload"].includes(performance.getEntriesByType("navigation")[0]?.type);
    const kept = returning && JSON.parse(sessionStorage.getItem(KEY));
    if (kept) [everything, selected] = [kept.everything, new Set(fromRuns(kept.items))];
    addEventListener("pagehide", () => sessionStorage.setItem(KEY, JSON.stringify({ everything, items: toRuns(selected) })));
  } catch {
    // The browser is set to let no site store anything.
  }

  function prepare() {
    if (!document.querySelector(".items")) return;
    document.querySelector(".items").role = "grid";
    showFolds();
    showSelection();
    for (const cell of all(CELL)) reachable(cell, false);
    const cell = presentCell();
    if (!cell) return;
    reachable(cell, true);
    if (hasFocus && byId("popup").hidden && !cell.contains(document.activeElement)) focusCell(cell);
  }

  on("listing-drawn", prepare);
  prepare();
})();
