// Both verdicts on one screen. The README shows this picture.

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

spec Shift {
  mode seq
  run load work !load work load load
}
`;

describe("a file of runs", () => {
  let code: Workbench;
  before(async () => {
    const settings = { "memsyn.preview.openAutomatically": true, "editor.hover.above": false };
    code = await Workbench.start({ "runs.msyn": TEXT }, { trusted: true, settings, opens: "runs.msyn" });
    await code.drawn("empty").waitFor();
    await code.command("View: Toggle Primary Side Bar Visibility");
  });
  after(() => code?.stop());

  testsOf(() => code)("shows the system for one spec, and why the other has none", async () => {
    await code.tab("System");
    await code.drawn("jam:").waitFor();
    await code.hoverOver(code.editor.locator(".squiggly-error").first(), "forward-closure");
    await code.screenshot("overview-light");
  });
});
