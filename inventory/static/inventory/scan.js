// A scanner types a code and Enter. data-scan="find" moves to that row's input; "tally" adds one to it.
"use strict";

// Scanners pad UPC and EAN numbers with leading zeros.
const bare = (code) => (/^\d{8,14}$/.test(code) ? code.replace(/^0+/, "") : code.toLowerCase());

document.addEventListener("keydown", (event) => {
  const scanner = event.target;
  if (event.key !== "Enter" || !scanner.dataset.scan) return;
  event.preventDefault();
  const code = scanner.value.trim();
  scanner.value = "";
  if (!code) return;
  const inputs = [...document.querySelectorAll("[data-codes] input[inputmode=decimal]")];
  const input = inputs.find((one) => one.closest("tr").dataset.codes.split("\n").map(bare).includes(bare(code)));
  if (!input) return toast(`${code} is not among these open lines.`);
  if (scanner.dataset.scan === "find") return input.focus();
  if (!scanner.dataset.started) for (const one of inputs) one.value = 0;
  scanner.dataset.started = "yes";
  input.value = Number(input.value) + 1;
  toast(`${input.closest("tr").dataset.codes.split("\n")[0]}: ${input.value}`, "success");
});
