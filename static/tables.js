// The rows of a table in a form. Each of these actions also works through the server; here it only happens at once.
(() => {
  "use strict";

  const on = (name, listener, capture) => document.addEventListener(name, listener, capture);
  const TABLE = "[data-table]";
  const BOX = "input:not([type=hidden], .no-js-only), select, textarea";
  const BLANK = "__row__";
  const MAX_ROWS = 500;
  const TYPING_PAUSE = 300;

  const bodyOf = (table) => table.querySelector("tbody");
  const newId = () => `r${[...crypto.getRandomValues(new Uint8Array(5))].map((n) => n.toString(16).padStart(2, "0")).join("")}`;

  /** Has the form checked, and an answer that is still on its way ignored. */
  const changed = (table) => table.closest("[data-control]").dispatchEvent(new Event("change", { bubbles: true }));

  function settle(table, news) {
    table.querySelector("table").hidden = !bodyOf(table).rows.length;
    [...bodyOf(table).rows].forEach((row, at) => (row.cells[0].lastChild.textContent = at + 1));
    table.querySelector("[role=status]").textContent = news;
    changed(table);
  }

  function copyOf(source, sourceId) {
    const row = source.cloneNode(true);
    const id = newId();
    const naming = ["id", "name", "for", "list", "data-row", "data-control", "aria-labelledby", "aria-describedby", "aria-controls"];
    const prefix = new RegExp(`(^|[ .-])${sourceId}(?=$|[ .-])`, "g");
    const parts = [row, ...row.querySelectorAll("*")];
    for (const part of [...parts, ...parts.flatMap((each) => [...(each.content?.querySelectorAll?.("*") ?? [])])]) {
      for (const name of [...naming, ...(part.closest(".row-actions") ? ["value"] : [])]) {
        if (part.hasAttribute(name)) part.setAttribute(name, part.getAttribute(name).replace(prefix, `$1${id}`));
      }
    }
    return row;
  }

  function add(table, column = 1) {
    if (bodyOf(table).rows.length >= MAX_ROWS) return;
    const row = bodyOf(table).appendChild(copyOf(table.querySelector(":scope > template").content.firstElementChild, BLANK));
    settle(table, `Row ${row.sectionRowIndex + 1} added.`);
    (row.cells[column].querySelector(BOX) ?? row.querySelector(BOX))?.focus();
  }

  function duplicate(table, original) {
    if (bodyOf(table).rows.length >= MAX_ROWS) return;
    const row = copyOf(original, original.dataset.row);
    // Without the checksums of what it first showed, every cell counts as entered.
    row.querySelector(".row-actions > input").value = row.dataset.row;
    const menus = original.querySelectorAll("select");
    row.querySelectorAll("select").forEach((menu, at) => (menu.value = menus[at].value));
    original.after(row);
    settle(table, `Copied to row ${row.sectionRowIndex + 1}.`);
    row.querySelector(BOX)?.focus();
  }

  function move(table, row, way) {
    // The neighbour moves, so that the focus stays where it is.
    const neighbour = way === "up" ? row.previousElementSibling : row.nextElementSibling;
    if (!neighbour) return;
    way === "up" ? row.after(neighbour) : row.before(neighbour);
    settle(table, `Moved to row ${row.sectionRowIndex + 1}.`);
  }

  function remove(table, row) {
    const [next, number] = [row.nextElementSibling ?? row.previousElementSibling, row.sectionRowIndex + 1];
    row.remove();
    settle(table, `Row ${number} removed.`);
    (next?.querySelector(".row-actions summary") ?? table.querySelector(".table-tools > button")).focus();
  }

  on("click", (event) => {
    const button = event.target.closest(`${TABLE} button[name=rows]`);
    if (!button) return;
    event.preventDefault();
    const [table, row, verb] = [button.closest(TABLE), button.closest("tr"), button.value.split(" ")[1]];
    const menu = button.closest("details");
    if (menu) {
      menu.open = false;
      menu.querySelector("summary").focus();
    }
    if (verb === "add") add(table);
    else if (verb === "duplicate") duplicate(table, row);
    else if (verb === "remove") remove(table, row);
    else if (verb === "paste") changed(table);
    else move(table, row, verb);
  });

  on("keydown", (event) => {
    const { target, key } = event;
    const row = target.closest?.(`${TABLE} tbody > tr`);
    if (!row || event.defaultPrevented || event.isComposing || event.ctrlKey || event.metaKey) return;
    const table = row.closest(TABLE);
    if (event.altKey && (key === "ArrowUp" || key === "ArrowDown") && !target.matches("select")) {
      event.preventDefault();
      move(table, row, key === "ArrowUp" ? "up" : "down");
    } else if (key === "Enter" && target.matches("input:not([type=file]), select")) {
      event.preventDefault();
      const column = target.closest("td").cellIndex;
      const next = event.shiftKey ? row.previousElementSibling : row.nextElementSibling;
      if (next) (next.cells[column].querySelector(BOX) ?? next.querySelector(BOX))?.focus();
      else if (!event.shiftKey) add(table);
    }
  });

  // Several cells at once are for the server to spread out, since it knows what each column takes.
  on("paste", (event) => {
    const cell = event.target.closest?.(`${TABLE} tbody [data-control]`);
    const text = event.clipboardData.getData("text/plain").replace(/\r?\n$/, "");
    if (!cell || !(text.includes("\t") || (text.includes("\n") && !event.target.matches("textarea")))) return;
    event.preventDefault();
    const table = cell.closest(TABLE);
    const { elements } = event.target.form;
    elements[`${table.dataset.table}.paste`].value = text;
    elements[`${table.dataset.table}.paste_at`].value = cell.dataset.control;
    changed(table);
  });

  // Totals and calculated cells follow the typing.
  let timer;
  on("input", ({ target }) => {
    const table = target.closest(`${TABLE} tbody .number-cell`)?.closest(TABLE);
    if (!table) return;
    clearTimeout(timer);
    timer = setTimeout(() => table.isConnected && changed(table), TYPING_PAUSE);
  });
})();
