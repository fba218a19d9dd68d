// The table in which satellites are filtered, picked and edited.
//
// It leaves the page with its view, so what the user has done in it is kept here and put back.
"use strict";

const fleetTable = {
  owner: null, // the fleet that the rest belongs to
  filters: {}, // by input id
  picked: new Set(), // row numbers
  refused: new Map(), // by input id: { text, reason }

  currentFleet: () => link.get("fleet") || link.get("satellites"),
  rows: () => [...document.querySelectorAll("#fleet-table [data-row]")],

  forget() {
    Object.assign(this, { owner: this.currentFleet(), filters: {}, picked: new Set(), refused: new Map() });
    byId("fleet-message").replaceChildren();
    for (const cell of document.querySelectorAll("[data-row] [name]")) {
      Object.assign(cell, { value: cell.defaultValue, ariaInvalid: null });
    }
    this.restore();
  },

  restore() {
    if (this.owner === null) this.owner = this.currentFleet();
    if (this.owner !== this.currentFleet()) return this.forget();
    if (!byId("filter-name")) return;
    for (const filter of document.querySelectorAll("[id^=filter-]")) {
      const wanted = this.filters[filter.id] ?? "";
      if (filter.value !== wanted) filter.value = wanted;
    }
    for (const [id, { text }] of this.refused) {
      const cell = byId(id);
      if (!cell?.matches("input")) continue;
      if (cell.value !== text) cell.value = text;
      cell.ariaInvalid = "true";
    }
    const reasons = [...this.refused.values()].map(({ reason }) => reason);
    byId("fleet-problem").textContent = reasons.length ? `Not applied: ${reasons.join(" ")}` : "";
    this.show();
  },

  show() {
    const name = byId("filter-name").value.trim().toLowerCase();
    const operator = byId("filter-operator")?.value;
    const rows = this.rows();
    for (const [number, row] of rows.entries()) {
      const named = row.querySelector("[name=name]").value.toLowerCase().includes(name);
      row.hidden = !named || Boolean(operator && row.dataset.operator !== operator);
      row.querySelector("[type=checkbox]").checked = this.picked.has(number);
    }
    const shown = rows.filter((row) => !row.hidden);
    byId("pick-all").checked = shown.length > 0 && shown.every((row) => this.picked.has(Number(row.dataset.row)));
    byId("fleet-count").textContent = `${shown.length} of ${rows.length} shown, ${this.picked.size} picked`;
    const focused = document.activeElement;
    byId("keep-picked").disabled = byId("remove-picked").disabled = this.picked.size === 0;
    if (focused.disabled) byId("filter-name").focus();
  },

  /** `source` is the cell, or the form or button, that the edit came from. */
  edit(message, source) {
    const text = source.value;
    fleet.channel.send(() => message, ({ refusal, changes }) => {
      for (const id of [source.id, "add-satellite", "keep-picked"]) this.refused.delete(id);
      if (refusal) {
        const row = message.action === "change" ? `${source.closest("tr").querySelector("[name=name]").defaultValue}: ` : "";
        this.refused.set(source.id, { text, reason: row + refusal });
        return this.restore();
      }
      if (changes.n && changes.n !== link.get("n")) toast(`N is now ${changes.n}, the fleet's total.`);
      source.removeAttribute("aria-invalid");
      if (message.action === "add") {
        source.reset();
        if (source.contains(document.activeElement)) byId("new-name").focus();
      }
      link.edit(changes);
      // Rows keep their numbers unless some were removed.
      if (message.action === "keep") return this.forget();
      this.owner = this.currentFleet();
      this.restore();
    });
  },

  keep(picked) {
    const rows = [...this.rows().keys()].filter((number) => this.picked.has(number) === picked);
    this.edit({ action: "keep", rows }, byId("keep-picked"));
  },

  pick(row, picked) {
    this.picked[picked ? "add" : "delete"](Number(row.dataset.row));
  },

  start() {
    const table = byId("fleet-table");
    table.addEventListener("input", ({ target }) => {
      if (target.id.startsWith("filter-")) this.filters[target.id] = target.value;
      else if (target.id === "pick-all") this.rows().forEach((row) => row.hidden || this.pick(row, target.checked));
      else if (target.type === "checkbox") this.pick(target.closest("tr"), target.checked);
      else return void this.refused.delete(target.id);
      this.show();
    });
    table.addEventListener("change", ({ target }) => {
      if (!target.matches("[data-row] [name]")) return;
      const rows = [Number(target.closest("tr").dataset.row)];
      this.edit({ action: "change", rows, texts: { [target.name]: target.value } }, target);
    });
    table.addEventListener("submit", (event) => {
      event.preventDefault();
      this.edit({ action: "add", texts: Object.fromEntries(new FormData(event.target)) }, event.target);
    });
  },
};
