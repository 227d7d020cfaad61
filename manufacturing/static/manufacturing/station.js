// A station's page stays open all day, so it loads itself again every minute, unless someone is typing on it.
"use strict";

setInterval(() => {
  const typed = [...document.querySelectorAll(".station input:not([type=hidden]), .station select")].some((field) => field.value);
  if (!typed && !document.activeElement.matches("input, select")) window.location.reload();
}, 60_000);
