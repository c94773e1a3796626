// The preview's HTML. It loads only what ships with the extension.

import { randomBytes } from "node:crypto";
import * as vscode from "vscode";

export function page(webview: vscode.Webview, dist: vscode.Uri): string {
  const nonce = randomBytes(16).toString("hex");
  const file = (name: string): string => webview.asWebviewUri(vscode.Uri.joinPath(dist, name)).toString();
  const policy = `default-src 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}' 'wasm-unsafe-eval'; worker-src blob:`;
  return `<!DOCTYPE html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta http-equiv="Content-Security-Policy" content="${policy}">
  <link rel="stylesheet" href="${file("webview.css")}">
  <title>memsyn preview</title>
</head>
<body>
  <header>
    <div id="views" role="tablist" aria-label="View"></div>
    <div id="verdict" role="status"></div>
    <div id="tools">
      <button id="zoom-out" title="Zoom out" aria-label="Zoom out">−</button>
      <button id="zoom-in" title="Zoom in" aria-label="Zoom in">+</button>
      <button id="fit" title="Fit the picture to the panel">Fit</button>
      <button id="save">Save SVG</button>
      <button id="latex">Copy as LaTeX</button>
    </div>
  </header>
  <div id="remarks" hidden>
    <p id="note" role="note"></p>
    <button id="less">Show less</button>
    <button id="more">Show more</button>
  </div>
  <main>
    <div id="picture" class="stage"></div>
    <div id="companion" class="stage" hidden></div>
    <p id="stale" role="status" hidden></p>
  </main>
  <footer id="player" hidden>
    <figure id="plot" aria-label="Object counts over the run" hidden></figure>
    <div class="row">
      <button id="reset">Reset</button>
      <button id="back">Back</button>
      <button id="play" title="Fire random steps, one after another">Play</button>
      <button id="random">Random step</button>
      <button id="to-end" title="Fire random steps until none can fire, or a thousand have">Run to the end</button>
      <button id="causes" title="Show which firing used what which other had made">Causes</button>
      <button id="save-run" title="Write the steps so far into the spec">Save as run</button>
      <button id="forbid" title="Write into the spec that the last step must not fire where it did">Forbid this step here</button>
    </div>
    <div id="past">
      <span id="trail"></span>
      <div id="history" role="group" aria-label="The run so far"></div>
    </div>
    <div id="steps" class="row" role="group" aria-label="Enabled steps"></div>
  </footer>
  <script nonce="${nonce}" src="${file("webview.js")}"></script>
</body>
</html>`;
}
