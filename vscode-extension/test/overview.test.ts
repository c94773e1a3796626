// Both verdicts on one screen. The README shows this picture.

import assert from "node:assert/strict";
import { after, before, describe } from "node:test";
import { Workbench, testsOf } from "./workbench";

const TEXT = `spec Gate {
  mode lmax
  membrane skin {
    actions load
    membrane cell { actions work, unload, jam }
  }
  run @empty 2*load !unload 2*work unload @empty
  run 2*load 2*work jam !*
}

spec Lift {
  mode seq
  run up down !up down up up
}
`;

describe("a file of runs", () => {
  let code: Workbench;
  before(async () => {
    const settings = {
      "memsyn.preview.openAutomatically": true,
      "editor.hover.above": false,
      "editor.fontSize": 15,
    };
    code = await Workbench.start({ "runs.msyn": TEXT }, { trusted: true, settings, opens: "runs.msyn" });
    await code.page.setViewportSize({ width: 1480, height: 660 });
    await code.drawn("empty").waitFor();
    await code.command("View: Toggle Primary Side Bar Visibility");
  });
  after(() => code?.stop());

  testsOf(() => code)("shows the system for one spec, and why the other has none", async () => {
    await code.tab("System");
    await code.drawn("jam:").waitFor();
    // Room for the hover, beside the picture.
    const box = await code.editor.boundingBox();
    assert.ok(box);
    await code.page.mouse.move(box.x + box.width, 400);
    await code.page.mouse.down();
    await code.page.mouse.move(1020, 400, { steps: 5 });
    await code.page.mouse.up();
    await code.hoverOver(code.editor.locator(".squiggly-error").first(), "forward-closure");
    await code.page.getByText("Quick Fix...").waitFor({ state: "attached" });
    await code.screenshot("overview-light");
  });
});
