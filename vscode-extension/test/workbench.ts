// Drives a real VS Code as a user would.

import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { it } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { type Browser, type Locator, type Page, chromium } from "playwright-core";

import { type CodeServer, addressOf, startCodeServer } from "../scripts/code-server";
import { extensionRoot, need, projectRoot } from "../scripts/shell";

export const SERVER = path.join(extensionRoot, "server", "memsyn");

const SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.tips.enabled": false,
  "window.autoDetectColorScheme": true,
  "workbench.preferredLightColorTheme": "Default Light Modern",
  "workbench.preferredDarkColorTheme": "Default Dark Modern",
  "editor.minimap.enabled": false,
  "editor.stickyScroll.enabled": false,
  "editor.wordWrap": "on",
  "editor.fontFamily": "'Liberation Mono', monospace",
  "breadcrumbs.enabled": false,
  "files.autoSave": "off",
  "git.enabled": false,
  "chat.commandCenter.enabled": false,
  "security.workspace.trust.startupPrompt": "never",
};

export class Workbench {
  private constructor(
    readonly page: Page,
    readonly folder: string,
    private readonly browser: Browser,
    private readonly server: CodeServer,
  ) {}

  static async start(
    files: Record<string, string>,
    options: { trusted: boolean; settings?: object; opens?: string },
  ) {
    const executablePath = need("chromium", "chromium", "chromium-browser", "google-chrome");
    const home = mkdtempSync(path.join(tmpdir(), "memsyn-test-"));
    const folder = path.join(home, "examples");
    cpSync(path.join(projectRoot, "examples"), folder, { recursive: true });
    for (const [name, text] of Object.entries(files)) {
      mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
      writeFileSync(path.join(folder, name), text);
    }
    const server = await startCodeServer(
      home,
      { ...SETTINGS, ...options.settings },
      options.trusted ? ["--disable-workspace-trust"] : [],
    );
    let browser;
    try {
      const args = [
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--disable-quic",
      ];
      browser = await chromium.launch({
        executablePath,
        args: [...args, "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
      });
      const page = await browser.newPage({ viewport: { width: 1280, height: 760 }, colorScheme: "light" });
      page.setDefaultTimeout(45_000);
      await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
      await page.goto(addressOf(server, folder, options.opens && path.join(folder, options.opens)));
      await page.fill("input[type=password]", server.password);
      await page.keyboard.press("Enter");
      await page.locator(".explorer-folders-view").getByText("pump.msyn").waitFor();
      return new Workbench(page, folder, browser, server);
    } catch (error) {
      await browser?.close();
      await server.stop();
      throw error;
    }
  }

  async stop() {
    await this.browser.close();
    await this.server.stop();
    rmSync(path.dirname(this.folder), { recursive: true, force: true, maxRetries: 10 });
  }

  get editor() {
    return this.page.locator(".editor-instance .monaco-editor").first();
  }

  get preview() {
    return this.page.frameLocator("iframe.webview.ready").frameLocator("#active-frame");
  }

  drawn(text: string) {
    return this.preview.locator("#picture svg text", { hasText: text }).first();
  }

  tab(name: string) {
    return this.preview.getByRole("tab", { name }).click();
  }

  step(name: string) {
    return this.preview.locator("#steps").getByRole("button", { name, exact: true });
  }

  /** A file's text, once it is there and `isDone` with it, or else after half a minute. */
  async written(name: string, isDone = (text: string) => text.length > 0) {
    const file = path.join(this.folder, name);
    for (let waited = 0; waited < 300 && !(existsSync(file) && isDone(readFileSync(file, "utf8"))); waited++)
      await sleep(100);
    return readFileSync(file, "utf8");
  }

  /** Picks the row of the open list that starts with this label. */
  async pick(label: string, typed = label) {
    await this.page.locator(".quick-input-widget input").fill(typed);
    await this.page
      .locator(".quick-input-list .monaco-list-row .label-name", { hasText: label })
      .first()
      .click();
  }

  async command(name: string) {
    await this.page.locator(".command-center-center").click();
    await this.pick(name, `>${name}`);
  }

  /** Opens a file in the first group. */
  async open(name: string) {
    await this.command("View: Focus First Editor Group");
    await this.page.keyboard.press("Control+P");
    await this.pick(name);
    await this.page.locator(".tab.active", { hasText: name }).waitFor();
    await this.editor.locator(".view-line").first().waitFor();
  }

  async goTo(line: number, column: number) {
    await this.editor.locator("textarea, .native-edit-context").first().focus();
    await this.page.keyboard.press("Control+G");
    await this.page.locator(".quick-input-widget input").fill(`:${line}:${column}`);
    await this.page.keyboard.press("Enter");
    await this.status(`Ln ${line}, Col ${column}`);
  }

  status(text: string) {
    return this.page.locator(".statusbar").getByText(text).waitFor();
  }

  /** Waits for a line of the editor; it shows spaces as no-break ones. */
  line(text: string) {
    const pattern = new RegExp(text.replace(/[{}*().+]/g, "\\$&").replaceAll(" ", "\\s"));
    return this.editor.locator(".view-line", { hasText: pattern }).first().waitFor();
  }

  /** Tries until `seen` appears: the editor drops a gesture that comes while it is still catching up. */
  async until(seen: Locator, gesture: () => Promise<void>) {
    for (let attempt = 1; ; attempt++) {
      await gesture();
      try {
        return await seen.waitFor({ timeout: 4_000 });
      } catch (error) {
        if (attempt === 10) throw error;
        await this.page.keyboard.press("Escape");
      }
    }
  }

  async hoverOver(target: Locator, text: string) {
    await target.waitFor({ state: "attached" });
    await this.until(this.page.locator(".monaco-hover:visible", { hasText: text }), async () => {
      const box = await target.boundingBox();
      await this.page.mouse.move(0, 0);
      await this.page.mouse.move((box?.x ?? 0) + 4, (box?.y ?? 0) + (box?.height ?? 0) / 2, { steps: 3 });
    });
  }

  async listFixes(title: string) {
    await this.until(this.page.locator(".action-widget .monaco-list-row", { hasText: title }).first(), () =>
      this.page.keyboard.press("Control+."),
    );
  }

  async applyFix(title: string) {
    await this.listFixes(title);
    const focused = this.page.locator(".action-widget .monaco-list-row.focused");
    for (let moves = 0; moves < 20 && !(await focused.innerText()).includes(title); moves++) {
      await this.page.keyboard.press("ArrowDown");
    }
    await this.page.keyboard.press("Enter");
  }

  async setTheme(theme: "light" | "dark" | "high-contrast") {
    await this.page.emulateMedia({ colorScheme: theme === "light" ? "light" : "dark", forcedColors: "none" });
    if (theme === "high-contrast") {
      await this.command("Preferences: Color Theme");
      await this.page.locator(".quick-input-list", { hasText: "Abyss" }).waitFor();
      await this.pick("Dark High Contrast");
    }
    await this.preview.locator(`body.vscode-${theme}`).waitFor();
  }

  async screenshot(name: string) {
    await this.page.screenshot({ path: path.join(extensionRoot, "test-results", `${name}.png`) });
  }
}

/** Declares tests that leave a screenshot when they fail. */
export function testsOf(workbench: () => Workbench) {
  return (name: string, body: () => Promise<void>) =>
    it(name, () =>
      body().catch(async (error) => {
        await workbench().screenshot(`failed-${name.replace(/\W+/g, "-")}`);
        await workbench().page.keyboard.press("Escape");
        throw error;
      }),
    );
}
