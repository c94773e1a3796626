// Opens a copy of the examples with the packaged extension, leaving the user's own set-up alone.

import { cpSync, mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";

import { addressOf, startCodeServer, writeSettings } from "./code-server";
import { main, projectRoot, run, vsix, which } from "./shell";

const SETTINGS = { "workbench.startupEditor": "none", "memsyn.preview.openAutomatically": true };

main(async () => {
  const home = mkdtempSync(path.join(tmpdir(), "memsyn-"));
  const examples = path.join(home, "examples");
  const first = path.join(examples, "pump.msyn");
  cpSync(path.join(projectRoot, "examples"), examples, { recursive: true });

  const code = which("code");
  if (code) {
    const profile = [
      "--user-data-dir",
      path.join(home, "data"),
      "--extensions-dir",
      path.join(home, "extensions"),
    ];
    writeSettings(path.join(home, "data"), SETTINGS);
    run(code, [...profile, "--install-extension", vsix]);
    run(code, [...profile, "--new-window", examples, first]);
    console.log(`\nTo keep the extension: code --install-extension ${vsix}`);
    return;
  }
  console.log(
    "\nThere is no `code` here, so VS Code will run in your browser. The first time, that takes a few minutes.",
  );
  const server = await startCodeServer(home, SETTINGS, ["--disable-workspace-trust", examples]);
  console.log(
    `\nOpen ${addressOf(server, examples, first)}\nPassword: ${server.password}\n\nPress Ctrl+C to stop.`,
  );
  for (const signal of ["SIGINT", "SIGTERM"]) {
    process.once(signal, () => void server.stop());
  }
});
