// Running a textbook system, and writing down what was played.

import assert from "node:assert/strict";
import { after, before, describe } from "node:test";
import { Workbench, testsOf } from "./workbench";

const FILES = {
  "grow.msyn": "spec Both {\n  q0 -{a, b}-> q1\n}\n",
  "idle.msyn": "system Idle {\n  objects a\n  rule go: a -> b\n  rule never: 2*a -> b\n}\n",
};

describe("the simulator", () => {
  let code: Workbench;
  before(async () => {
    const settings = { "memsyn.preview.openAutomatically": true };
    code = await Workbench.start(FILES, { trusted: true, settings, opens: "squares.msyn" });
    await code.drawn("halve").waitFor();
    await code.command("View: Toggle Primary Side Bar Visibility");
  });
  after(() => code?.stop());
  const test = testsOf(() => code);
  const press = (name: string) => code.preview.getByRole("button", { name, exact: true }).click();
  const trail = (text: string) => code.preview.locator("#trail", { hasText: text }).waitFor();

  test("puts a step together from lit rules", async () => {
    await code.drawn("grow").click();
    await code.preview.getByText("Picked {grow}.").waitFor();
    await code.step("{grow, double}").click();
    await trail("After 1 step");
    await code.step("{grow, 2*double}").click();
    await trail("After 2 steps");
  });

  test("plays the squares system to its end", async () => {
    await code.step("{quit, 4*double}").click();
    await trail("After 3 steps");
    await press("Play");
    await trail("After 7 steps");
    await code.preview.getByText("No step is enabled.").waitFor();
    await code.drawn("c⁹").waitFor();
    await code.preview.locator("#plot", { hasText: "c: 9" }).waitFor();
    assert.equal(await code.preview.locator("#play").innerText(), "Play");
    await code.setTheme("light");
    await code.screenshot("squares-light");
  });

  test("goes back and forth in the history, and shows the causes", async () => {
    await code.preview.locator("#history button", { hasText: "3:" }).click();
    await trail("After 3 steps");
    await code.preview.locator("#history .ahead").last().click();
    await trail("After 7 steps");
    await press("Causes");
    await code.preview.locator("#companion svg text", { hasText: "7: stop" }).waitFor();
    await code.setTheme("dark");
    await code.screenshot("causes-dark");
    await press("Causes");
  });

  test("has a net and a graph, with no edit", async () => {
    await press("Reset");
    await code.tab("Net");
    await code.preview.locator("#picture .place").first().waitFor();
    await code.tab("Graph");
    await code.drawn("3: a, f").waitFor();
    await press("Run to the end");
    await code.preview.getByText("No step is enabled.").waitFor();
    await code.open("divides.msyn");
    await code.preview.locator("#picture .halting", { hasText: "3: no" }).waitFor();
    await code.editor.locator(".codelens-decoration", { hasText: "halts · 5 states" }).waitFor();
    await code.editor.locator(".squiggly-inline-unnecessary", { hasText: "exact" }).waitFor();
    await code.screenshot("graph-dark");
    assert.equal(await code.page.locator(".tab.dirty").count(), 0);
  });

  test("saves a run, and forbids a step", async () => {
    await code.open("idle.msyn");
    await code.tab("System");
    await code.step("{go}").click();
    await press("Save as run");
    await code.line("run go");
    await trail("After 1 step");
    await press("Forbid this step here");
    await code.line("run !go");
  });

  test("shows what growing would add", async () => {
    await code.open("grow.msyn");
    await code.tab("Grown");
    await code.preview.locator("#note", { hasText: "added 2 states and 4 arcs" }).waitFor();
    await code.screenshot("grown-dark");
  });
});
