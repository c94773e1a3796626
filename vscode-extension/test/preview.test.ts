// Pictures that can be read, and the way from a verdict to what it is about.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { after, before, describe } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { SERVER, Workbench, testsOf } from "./workbench";

const memsyn = (args: string, input: string) => execFileSync(SERVER, args.split(" "), { input }).toString();
const each = (count: number, line: (at: number) => string) =>
  Array.from({ length: count }, (_, at) => line(at)).join("\n");

const cell = (k: number) =>
  `rule feed${k}: food -> food in c${k}
  membrane c${k} { rule bind${k}: 2*food -> pair; rule split${k}: pair -> 2*food out; rule leak${k}: food -> food out }`;
const seat = (k: number) =>
  `place Think_${k} = 1, Fork_${k} = 1, Catch1_${k}, Catch2_${k}, Eat_${k}
  transition FF1a_${k}: Think_${k}, Fork_${(k + 4) % 5} -> Catch1_${k}
  transition FF1b_${k}: Think_${k}, Fork_${k} -> Catch2_${k}
  transition FF2a_${k}: Catch1_${k}, Fork_${k} -> Eat_${k}
  transition FF2b_${k}: Catch2_${k}, Fork_${(k + 4) % 5} -> Eat_${k}
  transition End_${k}: Eat_${k} -> Think_${k}, Fork_${k}, Fork_${(k + 4) % 5}`;
const chain = (states: number) => each(states, (at) => `  q${at} -{tick}-> q${at + 1}`);
const FILES = {
  "tissue.msyn": memsyn(
    "explore -",
    `system Tissue { mode lmax; membrane skin { objects 4*food\n${each(4, cell)} } }`,
  ),
  "philosophers.pnml": memsyn("convert - --to pnml", `net Philosophers { mode seq\n${each(5, seat)} }`),
  "long.msyn": `spec Long {\n  mode seq\n${chain(200)}\n}\n`,
  "faulty.msyn": `spec Faulty {\n${chain(200)}\n  q200 -{2*tick}-> end\n}\n`,
  "mine.msyn":
    "spec S {\n  q0 -{burn}-> q1\n}\nsystem Mine realises S {\n  objects fuel\n  rule burn: fuel -> {}\n}\n",
  "blink.aut": 'des (0,2,2)\n(0,"rise",1)\n(1,"fall",0)\n',
  "calc.g": "grammar Calc;\nexpr : term ;\n",
};

describe("the preview", () => {
  let code: Workbench;
  const settings = { "memsyn.preview.openAutomatically": true, "memsyn.trace.server": "messages" };
  before(async () => {
    code = await Workbench.start(FILES, { trusted: true, settings, opens: "bms0.msyn" });
    await code.drawn("r31").waitFor();
    await code.command("View: Toggle Primary Side Bar Visibility");
  });
  after(() => code?.stop());
  const test = testsOf(() => code);
  const showing = (name: string) => code.preview.locator("#verdict", { hasText: name }).waitFor();
  const lens = (title: string) =>
    code.editor.locator(".codelens-decoration a", { hasText: title }).first().click();

  /** No text is under 10 pixels, and a fair part of the picture is in sight. */
  const assertReadable = async (name: string) => {
    await sleep(1_500);
    const texts = await code.preview.locator("#picture").evaluate((stage) => {
      const frame = stage.getBoundingClientRect();
      return [...stage.querySelectorAll("text")].map((text) => {
        const { left, right, top, bottom } = text.getBoundingClientRect();
        const isSeen =
          left >= frame.left && right <= frame.right && top >= frame.top && bottom <= frame.bottom;
        return {
          pixels: parseFloat(getComputedStyle(text).fontSize) * (text.getScreenCTM()?.a ?? 0),
          isSeen,
        };
      });
    });
    const smallest = Math.min(...texts.map(({ pixels }) => pixels));
    console.log(`${name}: ${texts.length} labels, the smallest of ${smallest.toFixed(1)} pixels`);
    assert.ok(
      smallest >= 10 && texts.length >= 10 && texts.every(({ isSeen }) => isSeen),
      JSON.stringify(texts),
    );
    for (const theme of ["dark", "light"] as const) {
      await code.setTheme(theme);
      await code.screenshot(`${name}-${theme}`);
    }
  };

  test("draws an extracted spec readably, and goes to it", async () => {
    await code.goTo(2, 9);
    await code.applyFix("Extract a spec from this system");
    await code.status("BMS0Spec: realisable");
    await code.drawn("q0").waitFor();
    await assertReadable("extracted");
  });

  test("draws an imported net readably, by its ending", async () => {
    await code.open("philosophers.pnml");
    await code.status("XML");
    await code.drawn("Fork_").waitFor();
    await assertReadable("philosophers");
  });

  test("draws a step graph readably, and widens it at a click", async () => {
    await code.open("tissue.msyn");
    await code.drawn("feed").waitFor();
    await assertReadable("tissue");
    const states = code.preview.locator("#picture .state");
    const count = await states.count();
    await code.preview.locator("#picture [data-widens] text").first().click();
    await states.nth(count).waitFor({ state: "attached" });
    await code.screenshot("tissue-widened-light");
    await code.goTo(
      FILES["tissue.msyn"].split("\n").findIndex((line) => line.includes("{feed0, feed1, feed2, feed3}")) + 1,
      7,
    );
    await code.preview.locator("#picture .focused", { hasText: "…" }).waitFor({ state: "attached" });
    assert.equal(
      await code.preview.locator("#picture .focused > title").textContent(),
      "{feed0, feed1, feed2, feed3}",
    );
  });

  test("follows the cursor and shows the fault during a run", async () => {
    await code.open("faulty.msyn");
    await showing("Faulty");
    await code.step("{tick}").click();
    await code.preview.getByText("in state q1").waitFor();
    await code.goTo(102, 4);
    await code.preview.locator("#picture .focused", { hasText: "q100" }).waitFor();
    await code.drawn("missing").waitFor();
    await code.screenshot("running-light");
  });

  test("goes from a lens to the first fault, and to a generated block", async () => {
    await code.goTo(1, 1);
    await lens("Not realisable");
    await code.status("Ln 202");
    await code.open("long.msyn");
    await lens("Generate membrane system");
    await code.line("system LongSystem realises Long {");
  });

  test("shows the user's own system, and copies it as LaTeX", async () => {
    await code.open("mine.msyn");
    await showing("S:");
    await code.tab("System");
    await code.drawn("fuel").waitFor();
    await code.preview.getByRole("button", { name: "Copy as LaTeX" }).click();
    await code.status("Copied as LaTeX");
    assert.match(
      await code.page.evaluate(() => navigator.clipboard.readText()),
      /tikzpicture[^]*\\textit\{fuel\} \\to \\lambda/,
    );
  });

  test("keeps the keyboard's focus and the verdict", async () => {
    await code.open("pump.msyn");
    await showing("Pump");
    await code.preview.getByRole("tab", { name: "Net" }).press("Enter");
    await code.preview.locator("[role=tab][aria-selected=true]:focus", { hasText: "Net" }).waitFor();
    await code.step("{2*pump}").press("Enter");
    await code.preview.locator("#steps button:focus", { hasText: "{bind}" }).waitFor();
    await sleep(500);
    await code.status("Pump: realisable");
    await code.tab("Spec");
  });

  test("offers only the formats that can hold the block", async () => {
    await code.command("memsyn: Export as…");
    const list = code.page.locator(".quick-input-list", { hasText: "Aldebaran" });
    await list.waitFor();
    assert.doesNotMatch(await list.innerText(), /APT|\.sg/);
    await code.page.keyboard.press("Escape");
  });

  test("writes the result for a foreign file as a new one, and leaves other .g files alone", async () => {
    await code.open("blink.aut");
    await code.status("blink: realisable");
    await code.drawn("rise").waitFor();
    await code.screenshot("foreign-light");
    await lens("Generate membrane system");
    await code.page.locator(".tab.active", { hasText: "blink.msyn" }).waitFor();
    await code.status("blinkSystem: realises blink");
    await code.open("calc.g");
    await code.status("Plain Text");
    await code.preview.getByText("This file has no spec").waitFor();
    assert.equal(await code.editor.locator(".squiggly-error").count(), 0);
  });

  test("traces the protocol when asked to", async () => {
    await code.command("memsyn: Show Log");
    await code.page
      .locator(".panel .view-line", { hasText: /Sending\srequest|Received\sresponse/ })
      .first()
      .waitFor();
  });
});
