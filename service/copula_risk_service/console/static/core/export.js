// Tables as files. A cell is a number, a string or null, and a string never becomes a formula.

import { el } from "./dom.js";

export function download(name, blob) {
  const href = URL.createObjectURL(blob);
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** CSV cannot mark a cell as text, so one that a spreadsheet would run gets a leading apostrophe. */
export function csvFile(rows) {
  const cell = (value) =>
    typeof value === "string"
      ? `"${value.replace(/^(?=\s*[=+\-@＝＋－＠]|[\t\r])/, "'").replaceAll('"', '""')}"`
      : (value ?? "");
  const lines = rows.map((row) => `${row.map(cell).join(",")}\r\n`);
  return new Blob(["\ufeff", ...lines], { type: "text/csv;charset=utf-8" });
}

const SCHEMAS = "http://schemas.openxmlformats.org";
const SPREADSHEET = "application/vnd.openxmlformats-officedocument.spreadsheetml";

/** A workbook of one sheet, in which every string is stored as text: 007 and MAR1 stay as they are. */
export function xlsxFile(rows) {
  const escaped = (text) =>
    text
      .toWellFormed()
      .replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`)
      // XML has no control characters. Excel spells them _x0007_, so text of that form is escaped too.
      .replace(
        /[\0-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[\da-f]{4}_)/gi,
        (mark) => `_x${mark.charCodeAt(0).toString(16).padStart(4, "0")}_`,
      );
  const cell = (value) =>
    typeof value === "string"
      ? `<c t="inlineStr"><is><t xml:space="preserve">${escaped(value)}</t></is></c>`
      : `<c>${value === null ? "" : `<v>${value}</v>`}</c>`;
  const link = (type, target) =>
    `<Relationships xmlns="${SCHEMAS}/package/2006/relationships"><Relationship Id="r1" Target="${target}" Type="${SCHEMAS}/officeDocument/2006/relationships/${type}"/></Relationships>`;
  const main = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
  const parts = {
    "[Content_Types].xml": `<Types xmlns="${SCHEMAS}/package/2006/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Override PartName="/xl/workbook.xml" ContentType="${SPREADSHEET}.sheet.main+xml"/><Override PartName="/xl/worksheets/sheet1.xml" ContentType="${SPREADSHEET}.worksheet+xml"/></Types>`,
    "_rels/.rels": link("officeDocument", "xl/workbook.xml"),
    "xl/_rels/workbook.xml.rels": link("worksheet", "worksheets/sheet1.xml"),
    "xl/workbook.xml": `<workbook ${main} xmlns:r="${SCHEMAS}/officeDocument/2006/relationships"><sheets><sheet name="Table" sheetId="1" r:id="r1"/></sheets></workbook>`,
    "xl/worksheets/sheet1.xml": `<worksheet ${main}><sheetData>${rows.map((row) => `<row>${row.map(cell).join("")}</row>`).join("")}</sheetData></worksheet>`,
  };
  return new Blob(zipped(parts), { type: `${SPREADSHEET}.sheet` });
}

/** The pieces of an uncompressed zip archive. */
function zipped(parts) {
  const [entries, directory, encoder] = [[], [], new TextEncoder()];
  const short = (value) => [value & 255, (value >>> 8) & 255];
  const long = (value) => [...short(value), ...short(value >>> 16)];
  let offset = 0;
  for (const [path, text] of Object.entries(parts)) {
    const [name, data] = [encoder.encode(path), encoder.encode(text)];
    // The version needed, flags, method, time and date (1 January 1980); then the checksum and the sizes.
    const facts = [
      ...[20, 0, 0, 0, 33].flatMap(short),
      ...[crc32(data), data.length, data.length].flatMap(long),
      ...long(name.length),
    ];
    const header = Uint8Array.of(...long(0x04034b50), ...facts, ...name);
    entries.push(header, data);
    directory.push(
      ...long(0x02014b50),
      ...short(20),
      ...facts,
      ...Array(10).fill(0),
      ...long(offset),
      ...name,
    );
    offset += header.length + data.length;
  }
  const count = short(Object.keys(parts).length);
  const end = [
    ...long(0x06054b50),
    ...long(0),
    ...count,
    ...count,
    ...long(directory.length),
    ...long(offset),
    0,
    0,
  ];
  return [...entries, Uint8Array.from([...directory, ...end])];
}

function crc32(bytes) {
  let remainder = -1;
  for (const byte of bytes) {
    remainder ^= byte;
    for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
  }
  return ~remainder;
}
