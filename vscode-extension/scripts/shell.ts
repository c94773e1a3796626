// What the scripts share.

import { type SpawnSyncOptions, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import * as path from "node:path";

export const extensionRoot = path.resolve(__dirname, "..");
export const projectRoot = path.resolve(extensionRoot, "..");

/** The platform as the VS Code marketplace names it. */
export function platform(): string {
  const system = existsSync("/etc/alpine-release") ? "alpine" : process.platform;
  return `${system}-${process.arch === "arm" ? "armhf" : process.arch}`;
}

export const vsix = path.join(extensionRoot, `memsyn-${platform()}.vsix`);

/** Runs a program to its end, and returns its output if `stdio` captures it. */
export function run(program: string, args: string[], options: SpawnSyncOptions = {}): string {
  // Windows runs a batch file only through its shell, which splits at spaces.
  const shell = /\.(cmd|bat)$/i.test(program);
  const quoted = (word: string): string => (shell ? `"${word}"` : word);
  const done = spawnSync(quoted(program), args.map(quoted), {
    stdio: "inherit",
    shell,
    maxBuffer: 1 << 28,
    ...options,
  });
  if (done.status !== 0) {
    throw new Error(`${program} ${args.join(" ")} failed: ${done.error?.message ?? `status ${done.status}`}`);
  }
  return done.stdout?.toString() ?? "";
}

export function which(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? "").split(path.delimiter).filter(Boolean);
  const endings = process.platform === "win32" ? [".exe", ".cmd"] : [""];
  const files = names.flatMap((name) => endings.map((ending) => name + ending));
  return files.flatMap((file) => folders.map((folder) => path.join(folder, file))).find(existsSync);
}

/** The path of one of these programs, after installing the Debian package if none is there. */
export function need(debianPackage: string, ...names: string[]): string {
  if (!which(...names)) {
    run("bash", [path.join(projectRoot, "tests", "install-package"), debianPackage]);
  }
  const found = which(...names);
  if (!found) {
    throw new Error(`${names[0]} is needed: install it and try again`);
  }
  return found;
}

export function main(work: () => Promise<void>): void {
  work().catch((error: unknown) => {
    console.error(error instanceof Error ? error.message : error);
    process.exitCode = 1;
  });
}
