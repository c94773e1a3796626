// Builds the .vsix for this platform, with the release server inside.

import { createVSIX } from "@vscode/vsce";
import { type BuildOptions, build } from "esbuild";
import { cpSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import * as path from "node:path";

import { extensionRoot, main, platform, projectRoot, run, vsix } from "./shell";

const dist = path.join(extensionRoot, "dist");

function buildServer(): void {
  // Linked statically, the server needs neither a recent glibc nor the Visual C++ runtime.
  const linking = process.platform === "darwin" ? [] : ["--", "-C", "target-feature=+crt-static"];
  const args = [
    "rustc",
    "--release",
    "--locked",
    "--package=memsyn",
    "--bin=memsyn",
    "--message-format=json-render-diagnostics",
  ];
  const messages = run("cargo", [...args, ...linking], {
    cwd: projectRoot,
    stdio: ["ignore", "pipe", "inherit"],
  });
  const artifacts = messages
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line) as { executable?: string | null });
  const program = artifacts.findLast(({ executable }) => executable)?.executable;
  if (!program) {
    throw new Error("cargo built no program");
  }
  cpSync(program, path.join(extensionRoot, "server", path.basename(program)));
}

/** Returns the files that went into the bundles. */
async function bundle(): Promise<string[]> {
  const common = {
    absWorkingDir: extensionRoot,
    bundle: true,
    minify: true,
    metafile: true,
    target: "es2022",
  } satisfies BuildOptions;
  const worker = await build({
    ...common,
    entryPoints: ["webview/worker.ts"],
    write: false,
    logOverride: { "empty-import-meta": "silent" },
  });
  const define = { WORKER_SOURCE: JSON.stringify(worker.outputFiles[0]?.text) };
  const others = await Promise.all([
    build({ ...common, entryPoints: ["webview/main.ts"], outfile: "dist/webview.js", define }),
    build({ ...common, entryPoints: ["webview/style.css"], outfile: "dist/webview.css" }),
    build({
      ...common,
      entryPoints: ["src/extension.ts"],
      outfile: "dist/extension.js",
      platform: "node",
      external: ["vscode"],
    }),
  ]);
  return [worker, ...others].flatMap(({ metafile }) => Object.keys(metafile.inputs));
}

/** The licences of the bundled packages travel with them. */
function writeNotices(inputs: string[]): void {
  const folders = new Set(
    inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []),
  );
  const notices = [...folders].sort().map((folder) => {
    const read = (name: string): string => readFileSync(path.join(extensionRoot, folder, name), "utf8");
    const { name, license } = JSON.parse(read("package.json")) as { name: string; license: string };
    const files = readdirSync(path.join(extensionRoot, folder)).filter((file) => /^licen[cs]e/i.test(file));
    return [`${name} (${license})`, ...files.map(read)].join("\n\n");
  });
  notices.push(
    "@viz-js/viz holds Graphviz (EPL, source at https://graphviz.org) and Expat (MIT) as WebAssembly.",
  );
  writeFileSync(path.join(dist, "NOTICES.txt"), notices.join("\n\n----\n\n"));
}

main(async () => {
  for (const folder of [dist, path.join(extensionRoot, "server")]) {
    rmSync(folder, { recursive: true, force: true });
  }
  buildServer();
  writeNotices(await bundle());
  cpSync(path.join(projectRoot, "examples"), path.join(dist, "examples"), { recursive: true });
  cpSync(path.join(projectRoot, "LICENSE"), path.join(extensionRoot, "LICENSE"));
  await createVSIX({
    cwd: extensionRoot,
    packagePath: vsix,
    target: platform(),
    dependencies: false,
    allowMissingRepository: true,
  });
});
