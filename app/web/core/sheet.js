// CSV as the server writes it (app/sheets.py): Excel opens it rightly, and runs no cell as a formula.

const FORMULA = /^\s*'*[=+\-@]/;

/** `delimiter` is comma or semicolon; the latter goes with decimal commas. */
export function sheetOf(header, rows, delimiter) {
  const separator = delimiter === "semicolon" ? ";" : ",";
  function cell(value) {
    if (typeof value === "number") return separator === ";" ? String(value).replace(".", ",") : String(value);
    const text = FORMULA.test(value ?? "") ? `'${value}` : String(value ?? "");
    // Either separator is quoted, so that a sheet opened with the other one cannot start a cell inside a text.
    return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  }
  const lines = [header, ...rows].map((row) => `${row.map(cell).join(separator)}\r\n`);
  return new Blob(["\ufeff", ...lines], { type: "text/csv" });
}
