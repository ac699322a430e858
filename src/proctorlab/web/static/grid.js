// A table of inputs that moves and pastes as a spreadsheet does.
export function enableGrid(table) {
  const visibleRows = () =>
    [...table.tBodies[0].rows].filter((row) => row.offsetParent).map((row) => [...row.querySelectorAll("input")]);

  function locate(input) {
    const rows = visibleRows();
    const row = rows.findIndex((cells) => cells.includes(input));
    return { rows, row, column: rows[row]?.indexOf(input) };
  }

  table.addEventListener("keydown", (event) => {
    const step = { Enter: event.shiftKey ? -1 : 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    const { rows, row, column } = locate(event.target);
    if (row < 0) return;
    // Past the end of one specimen comes the start of the next.
    const next = rows[row + step]?.[column] ?? rows.at(step > 0 ? 0 : -1)[column + step];
    next?.focus();
    next?.select();
  });

  table.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain").replace(/[\r\n]+$/, "");
    const { rows, row, column } = locate(event.target);
    if (row < 0 || !/[\t\r\n]/.test(text)) return;
    event.preventDefault();
    const block = text.split(/\r\n?|\n/).map((line) => line.split("\t"));
    if (!block.every((cells, down) => rows[row + down]?.[column + cells.length - 1])) {
      alert(
        `The pasted block (${block.length} by ${block[0].length}) does not fit from this cell, so nothing was ` +
          "pasted. Specimens go across: add some, or use Import, which takes any layout.",
      );
      return;
    }
    block.forEach((cells, down) => cells.forEach((value, across) => (rows[row + down][column + across].value = value.trim())));
    event.target.dispatchEvent(new Event("input", { bubbles: true }));
  });
}
