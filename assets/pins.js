// Pinned designs. Each is a link of its own, held in one key of the page's link.
"use strict";

const pins = {
  async add() {
    await results.settled();
    if (!results.mended) return toast("Mend the input first.");
    const slots = Array.from({ length: settings.maxPins }, (_, index) => index + 1);
    const slot = slots.find((each) => !link.get(`pin${each}`));
    if (!slot) return toast(`${settings.maxPins} designs are pinned already. Remove one first.`);
    const name = byId("pin-name").value.trim() || `Design ${slot}`;
    link.edit({ [`pin${slot}`]: link.text(settings.scenarioKeys), [`name${slot}`]: name });
    dash_clientside.set_props("pin-name", { value: "" });
  },

  restore(slot) {
    const [query, fragment = ""] = link.get(`pin${slot}`).split("#");
    const pinned = link.parse(query.split("?").pop(), fragment);
    controls.apply(Object.fromEntries(settings.scenarioKeys.map((key) => [key, pinned.get(key)])));
  },

  start() {
    byId("pin-name").addEventListener("keydown", ({ key }) => key === "Enter" && this.add());
    byId("details").addEventListener("change", ({ target }) => {
      if (target.matches("[data-rename]")) link.edit({ [target.id]: target.value.trim() || null });
    });
  },
};
