// Decompresses the page's data into `DATA`, and then runs the scripts that wait for it.
"use strict";

/**
 * The inverse of `packed` in packing.py.
 * @param {string} base64
 * @returns {Promise<PageData>}
 */
function decompressed(base64) {
  const characters = atob(base64);
  const bytes = new Uint8Array(characters.length);
  for (let n = 0; n < bytes.length; n++) bytes[n] = characters.charCodeAt(n);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).json();
}

/**
 * They run in order, and share their top-level names as ordinary scripts do. Each runs only once.
 * @param {string} selector
 */
function runScripts(selector) {
  for (const waiting of document.querySelectorAll(selector)) {
    const script = document.createElement("script");
    script.textContent = waiting.textContent;
    waiting.replaceWith(script);
  }
}

function warnOfUnreadableData() {
  const warning = document.createElement("p");
  warning.className = "verdict bad";
  warning.textContent = "The plots and diagrams cannot be drawn. The file is damaged, or this browser is from before mid-2023.";
  document.querySelector("header")?.append(warning);
}

async function startPage() {
  try {
    globalThis.DATA = await decompressed(document.getElementById("data")?.textContent ?? "");
    runScripts("script.waiting");
    dispatchEvent(new Event("scriptsrun"));
  } catch (error) {
    warnOfUnreadableData();
    throw error;
  } finally {
    document.body.removeAttribute("aria-busy");
  }
}

document.body.setAttribute("aria-busy", "true");
addEventListener("DOMContentLoaded", startPage);
