// Takes docs/images/vscode.png. Run by `cargo xtask test-editors --screenshot`.

import { test } from "node:test";

import { Instance } from "./support/instance.mjs";

const PROGRAM = `type Circle(radius) {
    radius = radius;
    area() => PI * self.radius ^ 2;
}

function tins(shape, coverage) => shape.area() / coverage;

function plan() => let needed = tins("the pond", 2.5) in print(needed);

function cost(pond, price) => tins(pond, 2.5) * price;
`;

const settings = {
  "breadcrumbs.enabled": false,
  "editor.fontSize": 15,
  "editor.lightbulb.enabled": "off",
  "editor.minimap.enabled": false,
  "editor.occurrencesHighlight": "off",
  "editor.scrollBeyondLastLine": false,
  "workbench.activityBar.location": "hidden",
  "workbench.colorTheme": "Dark Modern",
};

test("takes the screenshot", async (context) => {
  const vscode = new Instance();
  context.after(() => vscode.stop());
  vscode.write("paint.hulk", PROGRAM);
  const browser = { viewport: { width: 1000, height: 535 }, deviceScaleFactor: 1.5 };
  const ui = await vscode.start({ settings, browser });
  await ui.open("paint.hulk");
  await ui.press("Control+b");
  await ui.sees(ui.code, "price: Number");
  await ui.hasErrors(1);
  await ui.press("F8");
  await ui.sees(ui.editor.locator(".marker-widget"), "String");
  await ui.code.getByText("pond", { exact: true }).first().hover();
  await ui.sees(ui.hover, "area");
  const group = ui.page.locator(".editor-group-container");
  await group.screenshot({ path: "../../docs/images/vscode.png", animations: "disabled" });
});
