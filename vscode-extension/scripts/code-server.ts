// A real VS Code in the browser, with the packaged extension, on loopback and behind a password.

import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";

import { need, run, vsix } from "./shell";

export interface CodeServer {
  address: string;
  password: string;
  stop(): Promise<void>;
}

function install(): string {
  const folder = path.join(
    process.env.XDG_CACHE_HOME ?? path.join(homedir(), ".cache"),
    "memsyn",
    "code-server",
  );
  need("ripgrep", "rg");
  need("build-essential", "c++");
  need("make", "make");
  need("python3", "python3");
  // `npm run` exports its own prefix, which would send the installation into the extension's folder.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_config_(local_|global_)?prefix$/i.test(name)),
  );
  run("bash", [path.join(__dirname, "install-code-server"), folder], { env });
  return path.join(folder, "out", "node", "entry.js");
}

export function writeSettings(data: string, settings: object): void {
  mkdirSync(path.join(data, "User"), { recursive: true });
  writeFileSync(
    path.join(data, "User", "settings.json"),
    JSON.stringify({ "telemetry.telemetryLevel": "off", ...settings }),
  );
}

/** The page that opens a folder, and perhaps a file in it. */
export function addressOf({ address }: CodeServer, folder: string, file?: string): string {
  const query = new URLSearchParams({ folder });
  if (file) {
    query.set(
      "payload",
      JSON.stringify([["openFile", `vscode-remote://${new URL(address).host}${encodeURI(file)}`]]),
    );
  }
  return `${address}/?${query.toString()}`;
}

/** Keeps all its state under `home`. */
export async function startCodeServer(
  home: string,
  settings: object,
  flags: string[] = [],
): Promise<CodeServer> {
  const [config, data] = [path.join(home, "config.yaml"), path.join(home, "data")];
  const password = randomBytes(12).toString("hex");
  writeSettings(data, settings);
  writeFileSync(config, `auth: password\npassword: "${password}"\ncert: false\n`, { mode: 0o600 });

  const common = [
    install(),
    "--config",
    config,
    "--user-data-dir",
    data,
    "--extensions-dir",
    path.join(home, "extensions"),
  ];
  common.push("--disable-telemetry", "--disable-update-check");
  // These variables would override the address or the password.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(PORT|CODE_SERVER_HOST|(HASHED_)?PASSWORD|VSCODE_IPC_HOOK_CLI)$/.test(name),
  );
  const env = { ...Object.fromEntries(inherited), EXTENSIONS_GALLERY: "{}" };
  run(process.execPath, [...common, "--install-extension", vsix], { env });

  const args = [...common, "--bind-addr", "127.0.0.1:0", "--disable-proxy", ...flags];
  const child = spawn(process.execPath, args, { env, stdio: ["ignore", "pipe", "ignore"] });
  const ended = new Promise<void>((resolve) => child.once("exit", () => resolve()));
  const address = await new Promise<string>((resolve, reject) => {
    let log = "";
    child.stdout.on("data", (chunk: Buffer) => {
      log = (log + chunk.toString()).slice(-4000);
      const found = /listening on (http:\/\/127\.0\.0\.1:\d+)\//.exec(log)?.[1];
      if (found) {
        resolve(found);
      }
    });
    void ended.then(() => reject(new Error(`code-server did not start:\n${log}`)));
  });
  return { address, password, stop: () => (child.kill(), ended) };
}
