// Prints a line for each test, which `cargo xtask test-editors` counts.

export default async function* reporter(events) {
  for await (const { type, data } of events) {
    if (type === "test:stdout" || type === "test:stderr") {
      yield data.message;
    } else if (type === "test:pass" && data.details.type !== "suite") {
      yield `${data.skip ? "skipped" : "ok"} - ${process.env.SUITE}: ${data.name}\n`;
    } else if (type === "test:fail" && data.details.error.failureType !== "subtestsFailed") {
      const { cause, message } = data.details.error;
      yield `not ok - ${process.env.SUITE}: ${data.name}\n${(cause?.stack ?? message).replace(/^/gm, "    ")}\n`;
    }
  }
}
