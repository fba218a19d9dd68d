// Writes the Best view's ticks and bounds into the link, as in "servicers=1:4,max_dv".
import * as link from "./link.mjs";
import { all, on } from "./page.mjs";

function entry(row) {
  const bounds = all("[type=text]", row).map(({ value }) => value.trim()).join(":");
  return `${row.dataset.varies}${bounds === ":" ? "" : `=${bounds}`}`;
}

on("change", "[data-nothing]", (form) => {
  const rows = all("[data-varies]", form);
  const text = rows.filter((row) => row.querySelector(":checked")).map(entry).join();
  const usual = text === rows.map((row) => row.dataset.varies).join();
  link.edit({ vary: usual ? null : text || form.dataset.nothing });
});
