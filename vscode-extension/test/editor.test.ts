// The packaged extension in a real VS Code. Screenshots of every view go to `test-results`.

import assert from "node:assert/strict";
import { chmodSync, readFileSync } from "node:fs";
import * as path from "node:path";
import { after, before, describe, it } from "node:test";

import { SERVER, Workbench, testsOf } from "./workbench";

const chain = Array.from({ length: 500 }, (_, at) => `  q${at} -{tick}-> q${at + 1}`).join("\n");
const FILES = {
  "names.msyn": 'spec Names {\n  "<img src=x>" -{"a&amp;\\\\N"}-> "</text>"\n}\n',
  "large.msyn": `spec Large {\n${chain}\n}\n`,
  "blink.aut": 'des (0,2,2)\n(0,"rise",1)\n(1,"fall",0)\n',
};

describe("in a trusted workspace", () => {
  let code: Workbench;
  before(async () => (code = await Workbench.start(FILES, { trusted: true })));
  after(() => code?.stop());
  const test = testsOf(() => code);
  const squiggle = () => code.editor.locator(".squiggly-error").first();
  const drawn = (text: string) => code.drawn(text);
  const tab = (name: string) => code.tab(name);
  const fire = (step: string) => code.step(step).click();
  const save = async () => {
    await code.page.locator(".quick-input-widget").getByRole("button", { name: "OK" }).click();
  };

  test("underlines inseparable states", async () => {
    await code.open("inseparable.msyn");
    await code.hoverOver(squiggle(), "state-separation");
    await code.status("Orders: not realisable");
  });

  test("underlines an unspanned arc", async () => {
    await code.open("unspanned.msyn");
    await code.status("Leaky: has errors");
    await code.hoverOver(squiggle(), "unspanned-arc");
  });

  test("shows a region on hover, and inserts a place", async () => {
    await code.open("draft.msyn");
    await code.hoverOver(code.editor.getByText("ready", { exact: true }).first(), "As a region of");
    await code.page.mouse.move(0, 0);
    await code.goTo(8, 6);
    await code.applyFix("Insert a place that separates q1 and q2");
    await code.line("place after_");
    await code.applyFix("Insert all missing places");
    await code.status("Draft: realises Cycle");
  });

  test("imports from the explorer's menu, and exports", async () => {
    await code.page.locator(".explorer-folders-view").getByText("blink.aut").click({ button: "right" });
    await code.page.getByRole("menuitem", { name: "Import…" }).hover();
    await code.page.keyboard.press("Enter");
    await code.line("0 -{rise}-> 1");
    await code.status("blink: realisable");
    await code.command("memsyn: Export as…");
    await code.page.locator(".quick-input-list", { hasText: "Aldebaran" }).waitFor();
    await code.pick("PNML");
    await save();
    assert.match(await code.written("blink.pnml"), /<text>rise<\/text>/);
  });

  test("starts an untitled spec from an example, and generates its system", async () => {
    await code.command("View: Toggle Primary Side Bar Visibility");
    await code.command("memsyn: New Spec from Example");
    await code.page.locator(".quick-input-list", { hasText: "pump" }).waitFor();
    await code.pick("pump");
    await code.status("Pump: realisable");
    await code.goTo(2, 7);
    await code.applyFix("Generate membrane system");
    await code.line("system PumpSystem realises Pump {");
    await code.status("PumpSystem: realises Pump");
    assert.equal(await squiggle().count(), 0);
  });

  test("previews a spec, follows an edit, and links both ways", async () => {
    await code.open("pump.msyn");
    await code.command("memsyn: Open Preview to the Side");
    await drawn("outside").waitFor();
    await code.goTo(13, 3);
    await code.page.keyboard.insertText("bound -{bind}-> stuck; ");
    await drawn("stuck").waitFor();
    await code.command("File: Revert File");
    await drawn("stuck").waitFor({ state: "detached" });
    await drawn("bound").click();
    await code.status("Ln 12, Col 25 (5 selected)");
    await code.goTo(11, 4);
    await code.preview.locator(".focused", { hasText: "outside" }).waitFor();
  });

  test("fires steps in the synthesised system, and saves the picture", async () => {
    await tab("System");
    await drawn("before_pump²").waitFor();
    await fire("{2*pump}");
    await drawn("after_pump²").waitFor();
    await code.preview.locator("#companion .current", { hasText: "inside" }).waitFor();
    await code.preview.locator(".moving").first().waitFor({ state: "detached" });
    await code.screenshot("player-light");
    await fire("{bind}");
    await code.preview.getByText("in state bound").waitFor();
    await code.preview.getByRole("button", { name: "Back" }).click();
    await code.preview.getByText("in state inside").waitFor();
    await code.preview.getByRole("button", { name: "Reset" }).click();
    await code.preview.getByText("At the start").waitFor();
    await code.preview.locator("#picture svg text", { hasText: /^\s*before_pump²\s*$/ }).waitFor();

    const width = async () => (await code.preview.locator("#picture svg").boundingBox())?.width ?? 0;
    // The picture is laid out again when the plot goes, and that may come between the two clicks.
    let growth = 0;
    for (let attempt = 0; attempt < 5 && Math.abs(growth - 1.25) > 0.02; attempt++) {
      await code.preview.getByRole("button", { name: "Fit" }).click();
      const fitted = await width();
      await code.preview.getByRole("button", { name: "Zoom in" }).click();
      growth = (await width()) / fitted;
    }
    assert.ok(Math.abs(growth - 1.25) <= 0.02, `${growth}`);
    await code.preview.getByRole("button", { name: "Save SVG" }).click();
    await save();
    assert.match(await code.written("Pump.svg"), /<svg[^]*before_pump/);
    await tab("Spec");
  });

  test("brings the preview back after a reload", async () => {
    await tab("Net");
    await fire("{2*pump}");
    await code.preview.getByText("in state inside").waitFor();
    await Promise.all([code.page.waitForEvent("load"), code.command("Developer: Reload Window")]);
    await code.preview.getByText("in state inside").waitFor();
    await code.preview.getByRole("tab", { name: "Net", selected: true }).waitFor();
    await tab("Spec");
  });

  test("shows names as text, and a large graph around the cursor", async () => {
    await code.open("names.msyn");
    for (const name of ["<img src=x>", "a&amp;\\\\N", "</text>"]) await drawn(name).waitFor();
    await tab("System");
    await drawn("before_a&amp;").waitFor();
    assert.equal(await code.preview.locator("img, image").count(), 0);
    await tab("Spec");
    await code.open("large.msyn");
    await code.goTo(302, 4);
    await code.preview.getByText(/of 501 states and \d+ of 500 arcs, around q300/).waitFor();
    await drawn("q301").waitFor();
  });

  for (const theme of ["light", "dark"] as const) {
    test(`draws every view in the ${theme} theme`, async () => {
      await code.setTheme(theme);
      const views = [
        ["bms0.msyn", "", "r31"],
        ["inseparable.msyn", "", "same marking"],
        ["relay.msyn", "", "not maximal"],
        ["siblings.msyn", "", "forbidden"],
        ["unspanned.msyn", "", "steal"],
        ["repressor.msyn", "Net", "express_limit"],
        ["pump.msyn", "Net", "after_bind"],
        ["pump.msyn", "Spec", "outside"],
      ];
      for (const [file, view, text] of views) {
        await code.open(file);
        await code.preview
          .locator("#verdict", {
            hasText: new RegExp(
              `^${/^\w+ (\w+)/m.exec(readFileSync(path.join(code.folder, file), "utf8"))?.[1]}:`,
            ),
          })
          .waitFor();
        if (view) await tab(view);
        await drawn(text).waitFor();
        await code.screenshot(`${path.parse(file).name}${view && `-${view.toLowerCase()}`}-${theme}`);
      }
      const ink = await drawn("outside").evaluate((text) => getComputedStyle(text).fill);
      assert.equal(Number(/\d+/.exec(ink)?.[0]) > 128, theme === "dark");
    });
  }

  test("repairs a spec", async () => {
    await code.open("siblings.msyn");
    await drawn("cannot be blocked").waitFor();
    await code.goTo(10, 3);
    await code.listFixes("Nest membrane right inside left");
    await code.screenshot("repair-dark");
    await code.page.keyboard.press("Enter");
    await code.status("Siblings: realisable");
    await drawn("cannot be blocked").waitFor({ state: "detached" });
  });

  test("draws in high contrast", async () => {
    await code.open("bms0.msyn");
    await code.setTheme("high-contrast");
    await drawn("r31").waitFor();
    await code.screenshot("bms0-high-contrast");
  });

  test("restarts the server", async () => {
    await code.command("memsyn: Restart Server");
    await code.open("inseparable.msyn");
    await code.hoverOver(squiggle(), "state-separation");
  });
});

describe("with a server path that leads nowhere", () => {
  for (const trusted of [true, false]) {
    it(trusted ? "says what to do" : "ignores the path in an untrusted workspace", async () => {
      const code = await Workbench.start(
        { ".vscode/settings.json": '{"memsyn.server.path": "./missing/memsyn"}' },
        { trusted },
      );
      try {
        await code.open("pump.msyn");
        await code.status(trusted ? "memsyn is not running" : "Pump: realisable");
        if (trusted)
          await code.page
            .locator(".notification-toast", { hasText: "Correct the setting memsyn.server.path" })
            .waitFor();
      } finally {
        await code.stop();
      }
    });
  }
});

it("says what to do when the server keeps crashing", async () => {
  const files = {
    ".vscode/settings.json": '{"memsyn.server.path": "./crashing"}',
    crashing: `#!/bin/sh\n[ "$1" = lsp ] && exec timeout --foreground -s KILL 3 "${SERVER}" lsp\nexec "${SERVER}" "$@"\n`,
  };
  const code = await Workbench.start(files, { trusted: true });
  try {
    chmodSync(path.join(code.folder, "crashing"), 0o755);
    await code.open("pump.msyn");
    await code.page.locator(".notification-toast", { hasText: "keeps crashing" }).waitFor();
    await code.status("memsyn is not running");
  } finally {
    await code.stop();
  }
});
