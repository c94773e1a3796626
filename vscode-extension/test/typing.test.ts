// A person at the keyboard. Nothing here is pasted.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import * as path from "node:path";
import { after, before, describe } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { projectRoot } from "../scripts/shell";
import { Workbench, testsOf } from "./workbench";

const tutorial = readFileSync(path.join(projectRoot, "docs", "tutorial.md"), "utf8");
const listings = [...tutorial.matchAll(/```msyn\n([^]*?)```/g)].map(([, text]) => text);
const PREFIXES = "spec Work {\n  mode seq\n  busy2 -{a}-> idle\n  idle -{b}-> busy\n  busy -{c}-> id\n}\n";
/** Milliseconds between keys, and at the end of a line. The slow one lets every list of completions open. */
const RHYTHMS = { slow: [70, 500], fast: [10, 40] };

describe("typing", () => {
  const texts = [...listings, PREFIXES];
  const names = Object.keys(RHYTHMS).flatMap((rhythm) => texts.map((_, at) => `${rhythm}${at}.msyn`));
  const files = Object.fromEntries([...names, "book.msyn", "tab.msyn"].map((name) => [name, ""]));
  // VS Code indents only below lines that it has coloured, and its worker lags on a busy machine.
  const settings = {
    "memsyn.preview.openAutomatically": true,
    "editor.experimental.asyncTokenization": false,
  };
  let code: Workbench;
  before(async () => (code = await Workbench.start(files, { trusted: true, settings, opens: "pump.msyn" })));
  after(() => code?.stop());
  const test = testsOf(() => code);

  /** Lines are coloured while the page is idle, which fast keys can keep it from being. */
  const coloured = () =>
    code.page.evaluate(() => new Promise((done) => requestIdleCallback(() => requestIdleCallback(done))));
  /** The editor indents, so a person leaves that out. */
  const type = async (text: string, [delay, pause] = RHYTHMS.slow) => {
    for (const [at, line] of text.split("\n").entries()) {
      if (at > 0) {
        await sleep(pause);
        await code.page.keyboard.press("Enter");
        await coloured();
      }
      await code.page.keyboard.type(line.trimStart(), { delay });
    }
  };
  const saved = async (name: string) => {
    await sleep(1_000);
    await code.page.keyboard.press("Control+S");
    return code.written(name);
  };

  test("starts as `try` does: on an example, beside its preview", async () => {
    await code.drawn("outside").waitFor();
    await code.status("Pump: realisable");
  });

  test("keeps the last good picture, with its tab, zoom and run", async () => {
    await code.tab("System");
    await code.step("{2*pump}").click();
    await code.preview.getByText("in state inside").waitFor();
    await code.preview.locator("#companion svg").waitFor();
    await code.preview.getByRole("button", { name: "Zoom in" }).click();
    const scale = () =>
      code.preview.locator("#picture svg").evaluate((svg: SVGSVGElement) => svg.getScreenCTM()?.a.toFixed(2));
    const zoomed = await scale();
    await code.goTo(13, 29);
    await code.page.keyboard.press("Enter");
    for (const piece of ["bound -{rele", "ase, bind}-> outside"]) {
      await type(piece);
      await code.preview.locator("body.stale").waitFor();
      await sleep(500);
      assert.equal(await code.preview.getByRole("tab", { selected: true }).innerText(), "System");
      assert.equal(await code.drawn("after_pump²").count(), 1);
    }
    await code.screenshot("half-typed-light");
    await code.command("File: Revert File");
    await code.preview.locator("body:not(.stale)").waitFor();
    await code.preview.getByText("in state inside").waitFor();
    assert.equal(await scale(), zoomed);
  });

  for (const [rhythm, pace] of Object.entries(RHYTHMS)) {
    test(`ends with exactly the tutorial's text, at a ${rhythm} rhythm`, async () => {
      assert.ok(listings.length >= 3);
      for (const [at, text] of texts.entries()) {
        await code.open(`${rhythm}${at}.msyn`);
        await type(text, pace);
        assert.equal(await saved(`${rhythm}${at}.msyn`), text);
      }
    });
  }

  test("still completes a word at Tab", async () => {
    await code.open("tab.msyn");
    await type("spec S {\nstart -{a}-> middle\nmid");
    await code.page.locator(".suggest-widget .monaco-list-row.focused", { hasText: "middle" }).waitFor();
    await code.page.keyboard.press("Tab");
    assert.equal(await saved("tab.msyn"), "spec S {\n  start -{a}-> middle\n  middle\n}");
  });

  test("rewrites a textbook's rules with Fix All", async () => {
    await code.open("book.msyn");
    await type("objects a²b\na b → c²\nc → λ\n", RHYTHMS.fast);
    await code.editor.locator(".squiggly-error").first().waitFor();
    await code.command("View: Focus Problems");
    await code.page.locator(".markers-panel", { hasText: "commas separate" }).waitFor();
    await code.screenshot("textbook-light");
    await code.command("View: Focus First Editor Group");
    await code.command("Fix All");
    await code.status("Example: well formed");
    const fixed = "system Example {\n  objects 2*a, b\n  rule r1: a, b -> 2*c\n  rule r2: c -> {}\n}\n";
    assert.equal(await saved("book.msyn"), fixed);
  });
});
