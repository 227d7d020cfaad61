// A scanner types a code and Enter. data-scan="find" moves to that row's input; "tally" adds to it.
"use strict";

// Scanners pad UPC and EAN numbers with leading zeros.
const bare = (code) => (/^\d{8,14}$/.test(code) ? code.replace(/^0+/, "") : code.toLowerCase());
const readAt = document.currentScript.dataset.read;
const rowOf = (code) =>
  [...document.querySelectorAll("[data-codes]:has(input[inputmode=decimal], [data-by-lot])")].find((row) =>
    row.dataset.codes.split("\n").map(bare).includes(bare(code)),
  );

function tally(scanner, row, scan) {
  const [input, lot, expiry] = ["[inputmode=decimal]", "[name$=-lot]", "[name$=-expires_on]"].map((one) => row.querySelector(one));
  const inList = " Use Scan a list for that.";
  if (scan.serial) return toast(`Tags and serial numbers are counted once each.${inList}`);
  if (scan.lot && !lot) return toast(`This code has a lot, and ${scan.sku} is not kept by lot.${inList}`);
  if (scan.lot && lot.value && lot.value !== scan.lot) return toast(`This line already has lot ${lot.value}, and that is another.${inList}`);
  if (!scanner.dataset.started) for (const one of document.querySelectorAll("[data-codes] [inputmode=decimal]")) one.value = 0;
  scanner.dataset.started = "yes";
  const more = scan.quantity ? Number(scan.quantity) / Number(row.dataset.pack || 1) : 1;
  input.value = Number((Number(input.value) + more).toFixed(6));
  if (scan.lot) lot.value = scan.lot;
  if (scan.expires_on && expiry) expiry.value = scan.expires_on;
  toast(`${row.dataset.codes.split("\n")[0]}: ${input.value}`, "success");
}

document.addEventListener("keydown", async (event) => {
  const scanner = event.target;
  // A keyboard scanner sends the separator of a GS1 code as Ctrl+], which a text field would drop.
  if (event.ctrlKey && event.key === "]" && scanner.matches("[data-scan], [data-scans]")) {
    event.preventDefault();
    scanner.setRangeText("␝", scanner.selectionStart, scanner.selectionEnd, "end");
  }
  if (event.key !== "Enter" || !scanner.dataset.scan) return;
  event.preventDefault();
  const code = scanner.value.trim();
  scanner.value = "";
  if (!code) return;
  const scan = rowOf(code) ? { sku: code } : await (await fetch(`${readAt}?code=${encodeURIComponent(code)}`)).json();
  const row = scan.sku && rowOf(scan.sku);
  if (!row) return toast(scan.error?.includes("GS1") ? scan.error : `${scan.sku ?? code} is not among these open lines.`);
  if (scanner.dataset.scan === "find") return row.querySelector("input, [data-by-lot]").focus();
  tally(scanner, row, scan);
});
