// Loading a fleet from a file or from pasted text.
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
        fleetTable.forget();
        toast(`N is now ${changes.n}, the fleet's total.`);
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

  start() {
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
