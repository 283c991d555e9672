// Takes docs/images/stepper.png. Run by `cargo xtask test-editors playground --screenshot`.

import { check } from "./page.mjs";

check(
  "takes the screenshot",
  async (ui, page) => {
    await ui.open();
    await ui.stepThrough("let describe");
    await ui.press("End");
    await page.locator(".controls input").blur();
    await page.screenshot({ path: "../../docs/images/stepper.png" });
  },
  { viewport: { width: 1280, height: 640 }, deviceScaleFactor: 1.25 },
);
