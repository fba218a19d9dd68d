// The browser's side of `layouts/grid.py`. An edit names its row by id, never by position.
import { act } from "./actions.mjs";
import { all, setProps, toast } from "./page.mjs";

export let key = ""; // of the table on the page
const grids = new WeakMap(); // by card: its table's API

/** `app.py` holds the library's script back, so that the first page does not wait for it. */
function loadLibrary() {
  return new Promise((onload, onerror) => {
    const src = document.querySelector("script[data-grid]")?.dataset.grid;
    if (window.dash_ag_grid) onload();
    else document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror }));
  });
}

/** With no `grid`, the table is current. One that was left out for a drag fades until that ends. */
export async function show(grid) {
  for (const slot of all(".grid")) slot.classList.toggle("behind", grid?.slot === slot.id && !grid.table);
  if (!grid?.table) return;
  try {
    await loadLibrary();
  } catch {
    return toast("The table could not be loaded. Reload the page.");
  }
  const { id, columnDefs, rowData, style } = grid.table.props;
  key = grid.key;
  if (document.getElementById(id)) return setProps(id, { columnDefs, rowData, style });
  setProps(grid.slot, { children: grid.table });
  // A table that is replaced before it has started never gives its API.
  window.dash_ag_grid.getApiAsync(id).then((api) => follow(api, document.getElementById(grid.slot)), () => {});
}

function follow(api, slot) {
  const card = slot.closest(".card");
  const count = () => {
    const [shown, chosen] = [api.getDisplayedRowCount(), api.getSelectedRows().length];
    const rows = api.getGridOption("rowData").length;
    card.querySelector(".count").textContent = `${shown} of ${rows} shown, ${chosen} picked`;
    for (const button of all("[data-picked]", card)) button.setAttribute("aria-disabled", !chosen);
  };
  grids.set(card, api);
  for (const event of ["modelUpdated", "selectionChanged"]) api.addEventListener(event, count);
  count();
}

export const picked = (button) => grids.get(button.closest(".card"))?.getSelectedRows().map((row) => row.id);

window.dashAgGridFunctions = {
  byLongitude: (_, __, one, other) => one.data.longitude_deg - other.data.longitude_deg,
  editCell({ context, data, colDef: { field }, newValue }) {
    const text = String(newValue ?? "");
    if (text === String(data[field])) return false;
    [data[field], key] = [text, ""];
    act(context.action, { row: [data.id], field: [field], text: [text] });
    return true;
  },
};
