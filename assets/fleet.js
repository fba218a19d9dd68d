// Loading a fleet, and the table in which it is filtered, picked and edited.
"use strict";

const fleet = {
  channel: new Channel("fleet", { patienceMs: 120000 }),

  /** Read a file or pasted text. A refusal leaves the current fleet as it is. */
  load(blob, refuse, done) {
    if (blob.size > settings.maxFileBytes) {
      return refuse(`The file is larger than ${settings.maxFileBytes / 2 ** 20} MB, the limit.`);
    }
    const reader = new FileReader();
    reader.onerror = () => refuse("The file could not be read.");
    reader.onload = () => {
      const content = reader.result.split("base64,")[1] ?? "";
      toast("Reading the fleet…", { lasting: true });
      this.channel.send(() => ({ action: "read", content }), ({ refusal, changes, message }) => {
        toast("");
        if (refusal) return refuse(refusal);
        done?.();
        link.edit(changes);
        byId("fleet-message").innerHTML = message;
      });
    };
    reader.readAsDataURL(blob);
  },

  loadFile(file) {
    if (!file) return;
    link.edit({ view: "fleet" });
    this.load(file, (reason) => {
      const text = `${file.name} was not loaded, and the fleet is unchanged. ${reason}`;
      byId("fleet-message").replaceChildren(refusalNotice(text));
    });
  },

  loadPasted() {
    const say = (reason) => (byId("paste-problem").textContent = reason);
    say("");
    this.load(new Blob([byId("pasted").value]), say, () => byId("paste").close());
  },

  edit(message, input) {
    this.channel.send(() => message, ({ refusal, changes }) => {
      if (input) input.ariaInvalid = String(Boolean(refusal));
      const problem = byId("fleet-problem");
      if (problem) problem.textContent = refusal ? `The fleet is unchanged. ${refusal}` : "";
      if (refusal) return;
      if (changes.n && changes.n !== link.get("n")) toast(`N is now ${changes.n}, the fleet's total.`);
      if (message.action === "add") byId("add-satellite")?.reset();
      link.edit(changes);
    });
  },

  rows: () => [...document.querySelectorAll("#fleet-table [data-row]")],
  tick: (row) => row.querySelector("[type=checkbox]"),

  keep(picked) {
    const kept = this.rows().filter((row) => this.tick(row).checked === picked);
    this.edit({ action: "keep", rows: kept.map((row) => Number(row.dataset.row)) });
  },

  filter() {
    if (!byId("filter-name")) return;
    const name = byId("filter-name").value.trim().toLowerCase();
    const operator = byId("filter-operator")?.value;
    const rows = this.rows();
    for (const row of rows) {
      const named = row.querySelector("[name=name]").value.toLowerCase().includes(name);
      row.hidden = !named || Boolean(operator && row.dataset.operator !== operator);
    }
    const shown = rows.filter((row) => !row.hidden);
    const picked = rows.filter((row) => this.tick(row).checked).length;
    byId("pick-all").checked = shown.length > 0 && shown.every((row) => this.tick(row).checked);
    byId("fleet-count").textContent = `${shown.length} of ${rows.length} shown, ${picked} picked`;
    byId("keep-picked").disabled = byId("remove-picked").disabled = picked === 0;
  },

  start() {
    const table = byId("fleet-table");
    table.addEventListener("input", ({ target }) => {
      if (target.id === "pick-all") {
        for (const row of this.rows()) if (!row.hidden) this.tick(row).checked = target.checked;
      }
      if (target.matches("[data-keep], [type=checkbox]")) this.filter();
    });
    table.addEventListener("change", ({ target }) => {
      if (!target.matches("[data-row] [name]")) return;
      const rows = [Number(target.closest("tr").dataset.row)];
      this.edit({ action: "change", rows, texts: { [target.name]: target.value } }, target);
    });
    table.addEventListener("submit", (event) => {
      event.preventDefault();
      this.edit({ action: "add", texts: Object.fromEntries(new FormData(event.target)) });
    });
    byId("fleet-file").addEventListener("change", ({ target }) => {
      this.loadFile(target.files[0]);
      target.value = "";
    });
    for (const type of ["dragover", "drop"]) {
      document.addEventListener(type, (event) => {
        if (!event.dataTransfer.types.includes("Files")) return;
        event.preventDefault();
        if (type === "drop") this.loadFile(event.dataTransfer.files[0]);
      });
    }
  },
};
