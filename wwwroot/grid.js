// Gives a table of inputs a spreadsheet's pasting and its up and down keys.
export function attach(grid, server) {
  grid.addEventListener("paste", event => {
    const { row, column } = event.target.dataset;
    const text = event.clipboardData.getData("text/plain");
    if (row === undefined || !/[\t\n]/.test(text)) return;
    event.preventDefault();
    const stream = DotNet.createJSStreamReference(new TextEncoder().encode(text));
    server.invokeMethodAsync("Paste", Number(row), Number(column), stream);
  });

  grid.addEventListener("keydown", event => {
    const line = event.target.closest("tr");
    const above = line?.previousElementSibling;
    const below = line?.nextElementSibling;
    const next = { ArrowUp: above, ArrowDown: below, Enter: below }[event.key];
    const cell = next?.querySelector(`input[data-column="${event.target.dataset.column}"]`);
    if (!cell) return;
    event.preventDefault();
    cell.select();
    cell.focus();
  });

  grid.dataset.ready = "";
}
