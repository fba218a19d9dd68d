// Starts the page, and routes its buttons and Dash's callbacks.
"use strict";

const ACTIONS = {
  "copy": () => exporter.copyLink(),
  "export": (button) => exporter.export(button.value),
  "help": () => byId("help").showModal(),
  "start-afresh": () => location.assign(pageAddress()),
  "simulate": () => link.edit({ sim: link.get("sim") === "1" ? "0" : "1" }),
  "stop": () => jobs.stopOrResume(),
  "pin": () => pins.add(),
  "restore": (button) => pins.restore(button.value),
  "choose-file": () => byId("fleet-file").click(),
  "paste": () => byId("paste").showModal(),
  "read-pasted": () => fleet.loadPasted(),
  "keep-picked": () => fleetTable.keep(true),
  "remove-picked": () => fleetTable.keep(false),
  "dismiss": () => byId("fleet-message").replaceChildren(),
};

let toastTimer;
function toast(text, { lasting = false } = {}) {
  clearTimeout(toastTimer);
  byId("toast").textContent = text;
  if (text && !lasting) toastTimer = setTimeout(() => toast(""), 2000 + 60 * text.length);
}

function closeMenus(except) {
  for (const menu of document.querySelectorAll(".dropdown[open]")) {
    if (menu === except) continue;
    if (menu.contains(document.activeElement)) menu.querySelector("summary").focus();
    menu.open = false;
  }
}

function onClick(event) {
  const { target, detail: clicks } = event;
  const button = target.closest("button");
  closeMenus(target.closest("summary")?.parentElement);
  if (!button) return;
  // A double click must not add twice, or remove whatever has moved under the pointer.
  if (clicks > 1 && button.closest(".result, [data-action=pin]")) return event.preventDefault();
  const { action, edit, result } = button.dataset;
  if (action) ACTIONS[action](button);
  if (edit) controls.apply(JSON.parse(edit));
  if (result) results.press(button);
}

window.dash_clientside = {
  ...window.dash_clientside,
  oos: {
    start(declarations) {
      if (!byId("fleet-table")) return void setTimeout(() => dash_clientside.oos.start(declarations), 10);
      settings = declarations;
      for (const part of [connection, controls, results, fleet, fleetTable, pins]) part.start();
      document.addEventListener("click", onClick);
      document.addEventListener("keydown", ({ key }) => key === "Escape" && closeMenus());
      window.addEventListener("popstate", () => {
        toast("");
        link.load();
      });
      link.load();
      controls.unfold([...link.keys.keys()].filter((key) => link.get(key) !== settings.defaults[key]));
    },
    receive(reply) {
      channels[dash_clientside.callback_context.triggered_id.replace("-reply", "")].receive(reply);
    },
  },
};
